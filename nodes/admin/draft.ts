import type { Node, NodeAPI } from 'node-red';
import * as v from 'valibot';
import { check, isPlainObject } from '../../src/actions/check';
import { invalidInput } from '../../src/errors';
import type { DeviceSource } from '../common/device-definition';

/** A config node as the editor has it, deployed or not. */
export interface Draft extends DeviceSource {
  readonly type: string;
}

/** What the editor shows in place of a stored password. */
const UNCHANGED = '__PWRD__';

const draftSchema = v.object({
  id: v.string(),
  type: v.string(),
  z: v.optional(v.string()),
  settings: v.record(v.string(), v.unknown()),
  credentials: v.optional(v.record(v.string(), v.string()), {}),
});

/** A running node that sees the variables which the draft will see. */
function neighbourOf(RED: NodeAPI, id: string, tab: string | undefined): Node | undefined {
  const candidates = [id];
  RED.nodes.eachNode((other) => {
    if (tab && other.z === tab) candidates.splice(1, 0, other.id);
    else if (other.type === 'global-config') candidates.push(other.id);
  });
  return (
    candidates.map((candidate): Node | null => RED.nodes.getNode(candidate)).find((node) => node !== null) ??
    undefined
  );
}

export function readDraft(RED: NodeAPI, body: unknown): Draft {
  const { id, type, z, settings, credentials } = check(draftSchema, body);
  const resolve = (value: unknown): unknown => {
    const variable = typeof value === 'string' ? /^\$\{(\S+)\}$/.exec(value)?.[1] : undefined;
    if (variable === undefined) return value;
    const neighbour = neighbourOf(RED, id, z);
    const found: unknown = neighbour ? RED.util.getSetting(neighbour, variable) : process.env[variable];
    if (found !== undefined) return found;
    throw invalidInput(
      `the variable ${variable} has no value here. Deploy it first; a subflow's has one only in an instance.`,
    );
  };
  const stored: unknown = RED.nodes.getCredentials(id);
  const typed = Object.entries(credentials).filter(([, value]) => value !== UNCHANGED);
  const secrets = Object.entries({ ...(isPlainObject(stored) && stored), ...Object.fromEntries(typed) });
  return {
    RED,
    id,
    type,
    isDraft: true,
    saved: Object.fromEntries(Object.entries(settings).map(([name, value]) => [name, resolve(value)])),
    credentials: Object.fromEntries(secrets.map(([name, value]) => [name, String(resolve(value))])),
  };
}
