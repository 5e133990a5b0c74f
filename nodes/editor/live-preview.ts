import { problemOf } from './admin';
import type { Dialog } from './dialog';
import { textOf } from './validation';
import { formRow } from './widgets';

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

/** A row for the node's `sample`: the values for a template's preview, which are saved and never printed. */
export function addSample({ node }: Dialog, after: JQuery): JQuery {
  const input = $('<textarea>', { rows: 3, placeholder: node._('label.sampleHint'), spellcheck: false });
  formRow('node-input-sample', node._('label.sample'), input).insertAfter(after.closest('.form-row'));
  return input.val(textOf(Reflect.get(node, 'sample')));
}
