import type { ProbeReport } from '../../src/family/probe';
import { ask, problemOf } from './admin';
import type { Dialog } from './dialog';
import { translateStatus } from './statuses';
import type { Translate } from './types';
import { button, icon } from './widgets';

const ICONS = { pass: 'check', warn: 'exclamation-triangle', fail: 'times' };

function showReport(
  translate: Translate,
  { ok, model, firmware, state, steps }: ProbeReport,
  isSimulated: boolean,
): JQuery[] {
  const facts = [
    model,
    firmware && `${translate('label.firmware')} ${firmware}`,
    state && translateStatus(translate, state),
  ].filter(Boolean);
  const headline = [
    translate(!ok ? 'label.testFailed' : isSimulated ? 'label.testSimulated' : 'label.testPassed'),
    facts.join(', '),
  ]
    .filter(Boolean)
    .join(': ');
  const lines = steps.map(({ step, outcome, detail, remedy = '' }) =>
    $('<li>', { class: `markline-${outcome}` }).append(
      icon(ICONS[outcome]),
      $('<span>', {
        text: `${translate(`step.${step}`, { defaultValue: step })}: ${detail}${remedy && '. '}`,
      }).append($('<b>', { text: remedy })),
    ),
  );
  return [$('<b>', { text: headline }), $('<ul>').append(lines)];
}

/** Tries the settings as they stand in the dialog. */
export function addConnectionTest(dialog: Dialog): void {
  const { node } = dialog;
  const output = $('<div>', { class: 'markline-report', role: 'status' });
  let tested: string | undefined;
  const test = async (): Promise<void> => {
    const asked = (tested = JSON.stringify(dialog.draft));
    output.text(node._('label.asking'));
    const shown = await ask<ProbeReport>(node._, 'test', dialog.draft).then(
      (report) => showReport(node._, report, dialog.value('simulate') === 'true'),
      (error: unknown) => [
        $('<b>', { class: 'markline-fail', text: `${node._('label.testFailed')}: ${problemOf(error)}` }),
      ],
    );
    if (tested === asked) output.empty().append(shown);
  };
  // A result says nothing about other settings.
  dialog.root.on('input change', () => {
    if (tested === JSON.stringify(dialog.draft)) return;
    tested = undefined;
    output.empty();
  });
  const start = button(` ${node._('label.test')}`, () => void test()).prepend(icon('plug'));
  dialog.root.find('#markline-test').append(start, output);
}
