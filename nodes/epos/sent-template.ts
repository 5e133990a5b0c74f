/** Other nodes leave a `msg.template` behind too, so it counts only where it is plainly meant. */
import type { NodeMessage } from 'node-red';
import { isList, isPlainObject } from '../../src/actions/check';
import { isAtMost } from '../../src/actions/weigh';
import { type SavedNode, withoutBlanks } from '../common/node-module';

const MAX_SEARCHED_BYTES = 256 * 1024;

function textOf(template: unknown): string {
  if (typeof template === 'string') return template.slice(0, MAX_SEARCHED_BYTES);
  if (Buffer.isBuffer(template)) return template.toString('utf8', 0, MAX_SEARCHED_BYTES);
  try {
    return isList(template) && isAtMost(MAX_SEARCHED_BYTES, template) ? JSON.stringify(template) : '';
  } catch {
    return '';
  }
}

/** An object such as `{text: 'Tea'}` is an element to print, unless the template has a place for one of its keys. */
function holdsValues(payload: unknown, template: unknown, elements: readonly string[]): boolean {
  // Values that nobody has parsed are refused, and not printed as they stand.
  if (typeof payload === 'string') return /^\s*\{\s*"/.test(payload) && textOf(template).includes('{{');
  if (!isPlainObject(payload)) return false;
  if (!elements.some((name) => name in payload)) return true;
  const places = [...textOf(template).matchAll(/\{\{([^{}.:]+)/g)];
  return places.some(([, key = '']) => Object.hasOwn(payload, key.trim()));
}

/** Hides a `msg.template` from the action if the form has content or a template, or the payload holds no values. */
export function screenTemplate(msg: NodeMessage, saved: SavedNode, elements: readonly string[]): NodeMessage {
  const template: unknown = msg.template;
  if (template === undefined) return msg;
  const form = isPlainObject(saved.args) ? withoutBlanks(saved.args) : {};
  const hasOwn = 'content' in form || 'template' in form;
  const isMeant = !hasOwn && Boolean(template) && holdsValues(msg.payload, template, elements);
  return isMeant ? msg : { ...msg, template: undefined };
}
