/** Commands that the manual lacks. */
import * as v from 'valibot';
import { type CheckedInput, defineAction, type Queueing } from '../../../actions/action';
import { check, isList, isPlainObject } from '../../../actions/check';
import { exactText, matching, textOrNumber, withControl } from '../../../actions/fields';
import { invalidInput, messageOf, quote } from '../../../errors';
import { isWellFormed, MAX_XML_DEPTH, parseXml, toPlain, writeXml, XmlElement } from '../../../xml';
import type { ReapiSession } from '../session';

const XML_NAME = /^[A-Za-z_][\w.-]*$/;

/** Sent behind the client's back, these could end its events unnoticed. */
const TRACKED = new Map([
  ...['SETJOB', 'SETJOBANDDATA', 'CLEARJOB', 'STARTJOB'].map((name) => [name, 'reapi-job'] as const),
  ...['SUBSCRIBE', 'UNSUBSCRIBE'].map((name) => [name, 'reapi-event-in'] as const),
]);

function textOf(value: unknown, label: string): string {
  return check(textOrNumber, typeof value === 'boolean' ? String(value) : value, label);
}

/** Keys are element names, `@name` is an attribute, `#text` the text; a list repeats its element. */
function fromObject(name: string, value: unknown, label: string, depth: number): XmlElement {
  if (depth > MAX_XML_DEPTH) throw invalidInput(`data nests deeper than ${MAX_XML_DEPTH} levels.`);
  if (!isPlainObject(value)) return new XmlElement(name, undefined, [], textOf(value, label));
  const attributes = new Map<string, string>();
  const children: XmlElement[] = [];
  let text = '';
  for (const [key, inner] of Object.entries(value)) {
    const path = `${label}.${key}`;
    if (key === '#text') text = textOf(inner, path);
    else if (!XML_NAME.test(key.replace(/^@/, '')))
      throw invalidInput(`${quote(key)} in ${label} is no XML name.`);
    else if (key.startsWith('@')) attributes.set(key.slice(1), textOf(inner, path));
    else
      for (const one of isList(inner) ? inner : [inner]) children.push(fromObject(key, one, path, depth + 1));
  }
  return new XmlElement(name, attributes, children, text);
}

function fromText(xml: string): XmlElement | undefined {
  const source = /^\s*<Data[\s/>]/.test(xml) ? xml : `<Data>${xml}</Data>`;
  try {
    if (!isWellFormed(source)) throw new Error('it is not well-formed XML');
    return parseXml(source)[0];
  } catch (error) {
    throw invalidInput(`data cannot be sent: ${messageOf(error)}.`);
  }
}

function readData(data: unknown): readonly XmlElement[] {
  const root = isPlainObject(data)
    ? fromObject('Data', data, 'data', 0)
    : fromText(check(exactText, data, 'data'));
  if (root?.text.trim() === '' && root.attributes.size === 0) return root.children;
  throw invalidInput('data must consist of elements, such as <Level>High</Level>.');
}

const fields = {
  command: matching(/^[A-Za-z_]\w*$/, "must be a command's name, such as GETNTPCONFIG"),
  data: v.optional(
    withControl(
      v.custom<string | object>(() => true),
      { kind: 'text' },
    ),
  ),
};

export const rawCommand = defineAction(
  {
    summary: 'Send a command that the manual lacks; data is XML text or an object',
    fields,
    textField: 'command',
    example: { command: 'GETTIMEZONE' },
    returns: "{data, xml}: the reply's Data as an object, and as text",
  },
  (client: Queueing<ReapiSession>, { command, data = '' }: CheckedInput<typeof fields>, options) => {
    const node = TRACKED.get(command.toUpperCase());
    if (node)
      throw invalidInput(`command ${command} changes what Markline keeps track of. Use ${node} for it.`);
    const children = readData(data);
    return client.enqueue(async ({ commander }) => {
      const reply = await commander.send(command, children);
      return { data: toPlain(reply), xml: writeXml(reply) };
    }, options);
  },
);
