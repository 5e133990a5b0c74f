import { problemOf } from './admin';

const TYPING_PAUSE_MS = 300;

/** Returns what to call after each edit. It draws once the typing pauses, and never shows an outdated answer. */
export function livePreview(
  area: JQuery,
  draw: (body: object) => Promise<JQuery | JQuery[]>,
): (body: object | undefined) => void {
  let timer: number | undefined;
  let latest: string | undefined;
  const show = async (body: object, asked: string | undefined): Promise<void> => {
    const shown = await draw(body).catch((error: unknown) =>
      $('<div>', { class: 'markline-fail', text: problemOf(error) }),
    );
    if (asked === latest) area.empty().append(shown);
  };
  return (body) => {
    if (latest === (latest = JSON.stringify([body]))) return;
    clearTimeout(timer);
    if (body) timer = setTimeout(() => void show(body, latest), TYPING_PAUSE_MS);
    else area.empty();
  };
}
