import { CLOSE_GRACE_MS } from './limits';

/** Gives work under way a short time to finish before its owner closes. */
export async function withinGrace(work: Promise<unknown> | undefined, ms = CLOSE_GRACE_MS): Promise<void> {
  if (!work) return;
  let timer: NodeJS.Timeout | undefined;
  const elapsed = new Promise((resolve) => (timer = setTimeout(resolve, ms)));
  await Promise.race([work, elapsed]);
  clearTimeout(timer);
}
