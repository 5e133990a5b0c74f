/** What the print nodes of all label printers have in common. */
import { resolve } from 'node:path';
import type { NodeAPI, NodeMessage } from 'node-red';
import { isPlainObject } from '../../src/actions/check';
import { hasTemplate } from '../../src/labels/job';
import { dpiField, templateFields } from '../../src/labels/preview';
import { labelsIn } from '../../src/printing/count';
import { printSettings } from '../../src/printing/submit';
import { asFlag } from '../../src/xml';
import type { CommandDefinition } from './command-node';

export const labelSettings = { ...templateFields, dpi: dpiField };

type Form = Readonly<Record<string, unknown>>;

const hasOwn = ({ template, templateFile }: Form): boolean =>
  Boolean(templateFile) || (typeof template === 'string' && hasTemplate(template));

/** A relative path begins in the user directory. */
export function withFullPath<Given extends Form>(form: Given, RED: NodeAPI): Given {
  const { templateFile } = form;
  if (typeof templateFile !== 'string' || templateFile === '') return form;
  return { ...form, templateFile: resolve(RED.settings.userDir ?? '', templateFile) };
}

/** Other nodes leave a `msg.template` behind too. It counts only where nothing else says what to print. */
function meansItsTemplate(form: Form, { payload }: NodeMessage): boolean {
  const isLabelData = (typeof payload === 'string' && payload !== '') || Buffer.isBuffer(payload);
  return !isLabelData && !hasOwn(form) && !(isPlainObject(form.args) && hasOwn(form.args));
}

export function describePrinted(result: unknown): string {
  const labels = labelsIn(result);
  return labels === undefined ? 'sent' : `printed ${labels}`;
}

export const LABEL_NODE = {
  defaultAction: 'print',
  settings: { ...labelSettings, ...printSettings },
  sharedStrings: 'label-print',
  isDetached: ({ sendOnly }) => asFlag(String(sendOnly)) === true,
  describeResult: describePrinted,
  complete: withFullPath,
  screen: (msg, saved) =>
    msg.template === undefined || (msg.template !== null && meansItsTemplate(saved, msg))
      ? msg
      : { ...msg, template: undefined },
} satisfies Partial<CommandDefinition<unknown>>;
