import type { SampleView } from '../../common/views';
import { ask, problemOf } from '../../editor/admin';
import type { Dialog } from '../../editor/dialog';
import type { Translate } from '../../editor/types';
import { button, icon } from '../../editor/widgets';

const TYPING_MS = 250;
const DOUBTFUL = ['stray', 'unfinished', 'misfit', 'refusal'];

function showLine(translate: Translate, { kind, text, details = {} }: SampleView['lines'][number]): JQuery {
  const facts = Object.entries(details).map(
    ([name, value]) => `${translate(`frame.${name}`, { defaultValue: name })} ${value}`,
  );
  return $('<li>', { class: DOUBTFUL.includes(kind) ? 'markline-warn' : '' }).append(
    $('<b>', { text: `${translate(`frame.${kind}`)} ` }),
    text === undefined ? [] : $('<code>', { text }),
    $('<span>', { text: facts.length > 0 ? ` ${facts.join(', ')}` : '' }),
  );
}

/** The reader's last frame, read again at each change of a setting. */
export function addFramePanel(dialog: Dialog): void {
  const { node, root } = dialog;
  const output = $('<div>', { role: 'status' });
  const hint = $('<div>', { class: 'markline-quiet', role: 'status' });
  let sample: Pick<SampleView, 'bytes' | 'time'> | undefined;
  let asked = 0;

  const explain = async (): Promise<void> => {
    const mine = ++asked;
    const shown = await ask<SampleView | null>(node._, 'frames', {
      ...dialog.draft,
      bytes: sample?.bytes,
    }).then(
      (view) => {
        if (!view) return [$('<div>', { class: 'markline-quiet', text: node._('frame.none') })];
        const { time } = (sample ??= view);
        return [
          $('<div>', {
            class: 'markline-quiet',
            text: `${node._('frame.last')} ${new Date(time ?? 0).toLocaleTimeString()}`,
          }),
          $('<pre>', { text: view.raw }),
          $('<ul>').append(view.lines.map((line) => showLine(node._, line))),
        ];
      },
      (error: unknown) => [$('<div>', { class: 'markline-fail', text: problemOf(error) })],
    );
    if (mine === asked) output.empty().append(shown);
  };

  const fetchNext = async (source: 'next' | 'trigger'): Promise<void> => {
    buttons.prop('disabled', true);
    hint.removeClass('markline-fail').text(node._(source === 'next' ? 'frame.waiting' : 'label.asking'));
    try {
      const view = await ask<SampleView | null>(node._, 'frames', { ...dialog.draft, source });
      hint.text(view ? '' : node._('frame.nothing'));
      sample = view ?? sample;
      await explain();
    } catch (error) {
      hint.addClass('markline-fail').text(problemOf(error));
    }
    buttons.prop('disabled', false);
  };

  const buttons = button(` ${node._('frame.scan')}`, () => void fetchNext('next'))
    .prepend(icon('barcode'))
    .add(button(` ${node._('frame.trigger')}`, () => void fetchNext('trigger')).prepend(icon('bolt')));
  root
    .find('#markline-test + hr')
    .after($('<div>', { class: 'markline-frames' }).append(buttons, hint, output));

  let typing: ReturnType<typeof setTimeout> | undefined;
  root.on('input change', () => {
    clearTimeout(typing);
    typing = setTimeout(() => void explain(), TYPING_MS);
  });
  void explain();
}
