/** Where the print node of any label printer gets its template from. */
import { resolve } from 'node:path';
import type { NodeAPI, NodeMessage } from 'node-red';
import * as v from 'valibot';
import { isPlainObject } from '../../src/actions/check';
import { name } from '../../src/actions/fields';
import { invalidInput } from '../../src/errors';
import { hasTemplate } from '../../src/labels/job';
import { dpiField, templateField } from '../../src/labels/preview';
import { readTemplateFile } from '../../src/labels/template-file';
import type { CommandDefinition } from './command-node';
import { readSettings } from './node-module';

const templateSettings = { template: templateField, templateFile: v.optional(name) };

export const labelSettings = { ...templateSettings, dpi: dpiField };

type Form = Readonly<Record<string, unknown>>;

const hasOwnText = ({ template }: Form): boolean => typeof template === 'string' && hasTemplate(template);

/** The form's template, as text or from its file. A relative path begins in the user directory. */
export async function ownTemplate(RED: NodeAPI, form: Form): Promise<string | Buffer | undefined> {
  const { template, templateFile } = readSettings(templateSettings, form);
  if (templateFile === undefined) return template;
  if (hasOwnText(form)) throw invalidInput('the node has both a template and a template file. Empty one.');
  return readTemplateFile(resolve(RED.settings.userDir ?? '', templateFile));
}

/** Other nodes leave a `msg.template` behind too. It counts only where nothing else says what to print. */
function meansItsTemplate(form: Form, { payload }: NodeMessage): boolean {
  const isLabelData = (typeof payload === 'string' && payload !== '') || Buffer.isBuffer(payload);
  return !isLabelData && !hasOwnText(form) && !(isPlainObject(form.args) && hasOwnText(form.args));
}

export const LABEL_NODE: Pick<CommandDefinition<unknown>, 'defaultAction' | 'screen' | 'prepare'> = {
  defaultAction: 'print',
  screen: (msg, saved) =>
    msg.template === undefined || (msg.template !== null && meansItsTemplate(saved, msg))
      ? msg
      : { ...msg, template: undefined },
  prepare: (_node, saved, RED) =>
    saved.templateFile ? async (msg) => ({ ...msg, template: await ownTemplate(RED, saved) }) : undefined,
};
