import { CLOSE_GRACE_MS } from './limits';

/** Gives work under way a short time to finish before its owner closes. */
export async function withinGrace(work: Promise<unknown> | undefined): Promise<void> {
  if (!work) return;
  let timer: NodeJS.Timeout | undefined;
  const elapsed = new Promise((resolve) => (timer = setTimeout(resolve, CLOSE_GRACE_MS)));
  await Promise.race([work, elapsed]);
  clearTimeout(timer);
}
