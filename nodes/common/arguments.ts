import type { NodeMessage } from 'node-red';
import type * as v from 'valibot';
import type { ActionDescription } from '../../src/actions/action';
import { isPlainObject, show } from '../../src/actions/check';
import { controlOf } from '../../src/actions/fields';
import { likelyMeant } from '../../src/actions/suggest';
import { invalidInput, messageOf } from '../../src/errors';

type Arguments = Record<string, unknown>;

/** How close to now a number must be to count as an Inject node's timestamp. */
const TIMESTAMP_TOLERANCE_MS = 60 * 60 * 1000;

/** An action's input: what the message gives, and from the form what it leaves out. `from` is where the payload was read. */
export function gatherArguments(
  action: ActionDescription<unknown>,
  msg: NodeMessage,
  form: Arguments,
  from?: string,
): Arguments {
  const payload: unknown = msg.payload;
  const given = from === undefined ? fromPayload(action, payload, form) : fromProperty(action, payload, from);
  const gathered: Arguments = {};
  for (const [name, field] of Object.entries(action.fields)) {
    const sent = given[name] === undefined && action.messageFields?.includes(name) ? msg[name] : given[name];
    const value = sent !== undefined ? sent : fromForm(name, field, form[name]);
    if (value !== undefined) gathered[name] = value;
  }
  return gathered;
}

function fromPayload(action: ActionDescription<unknown>, payload: unknown, form: Arguments): Arguments {
  const { fields, textField, payloadField } = action;
  const isBareInject = typeof payload === 'number' && Math.abs(payload - Date.now()) < TIMESTAMP_TOLERANCE_MS;
  if (isBareInject) return {};
  if (payloadField !== undefined)
    return payload === '' && payloadField in form ? {} : { [payloadField]: payload };
  if (isPlainObject(payload)) {
    refuseSlips(payload, Object.keys(fields), 'payload');
    return payload;
  }
  const field = textField === undefined ? undefined : fields[textField];
  if (textField === undefined || !field) return {};
  const fits =
    typeof payload === 'string' ||
    (typeof payload === 'number' && controlOf(field)?.kind === 'number') ||
    (Buffer.isBuffer(payload) && textField === 'data');
  return fits && payload !== '' ? { [textField]: payload } : {};
}

/** A payload may be there by chance, but a property that the node names is meant. To ignore it could widen the action. */
function fromProperty(action: ActionDescription<unknown>, value: unknown, from: string): Arguments {
  const { fields, textField, payloadField } = action;
  const names = Object.keys(fields);
  if (names.length === 0) return {};
  if (payloadField !== undefined) return { [payloadField]: value };
  if (isPlainObject(value)) {
    refuseSlips(value, names, from);
    return value;
  }
  if (textField !== undefined && value !== '') return { [textField]: value };
  const plain = textField === undefined ? '' : `the ${textField}, or `;
  throw invalidInput(
    `msg.${from} is ${show(value)}. It must be ${plain}an object with some of: ${names.join(', ')}.`,
  );
}

/** Other keys are ignored, so that one node's result can feed the next. A near miss would go unnoticed. */
function refuseSlips(payload: Arguments, names: string[], from: string): void {
  const missing = names.filter((name) => payload[name] === undefined);
  if (missing.length === 0) return;
  for (const key of Object.keys(payload)) {
    const meant = names.includes(key) ? undefined : likelyMeant(key, missing);
    if (meant !== undefined) throw invalidInput(`msg.${from}.${key} is not a field. Did you mean ${meant}?`);
  }
}

function fromForm(name: string, field: v.ObjectEntries[string], saved: unknown): unknown {
  if (typeof saved !== 'string' || controlOf(field)?.kind !== 'json') return saved;
  try {
    return JSON.parse(saved);
  } catch (error) {
    throw invalidInput(`${name} in the node's form is not valid JSON (${messageOf(error)}).`);
  }
}
