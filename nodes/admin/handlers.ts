/** What each admin route does. A handler fails by throwing the cause and the remedy. */
import type { NodeAPI } from 'node-red';
import * as v from 'valibot';
import { check } from '../../src/actions/check';
import { choice, wholeNumber } from '../../src/actions/fields';
import { paperWidthField } from '../../src/devices/epos/client';
import { composePrint, DOCUMENT_FIELDS } from '../../src/devices/epos/document/print-document';
import { invalidInput } from '../../src/errors';
import { type AnySimulator, simulatorActions } from '../../src/simulator';
import { drawReceipt } from '../../src/devices/epos/simulator/paper/receipt';
import type { Device } from '../common/device';
import { readNames } from '../common/event-node';
import { readSettings } from '../common/node-module';
import { DEVICE_TYPES, devices } from '../common/registry';
import type { Overview, Pick, TestView, TraceView } from '../common/views';
import { readTrace } from '../sidebar/live-trace';
import { readOverview } from '../sidebar/overview';
import { forgetReading } from '../sidebar/readings';
import { readDraft } from './draft';
import { withDevice } from './draft-device';
import { PICK_LISTS, readPicks } from '../../src/devices/reapi/picks';
import { testPool } from './pool-test';

interface Request {
  readonly RED: NodeAPI;
  readonly body: unknown;
  /** From the path and the query. */
  readonly names: Readonly<Record<string, unknown>>;
}

const values = v.record(v.string(), v.unknown());
const BUTTONS = [
  'trigger',
  'scan',
  'badTag',
  'badGrade',
  'fault',
  'clearFault',
  'unplug',
  'plug',
  'powerCycle',
] as const;

function deployed(id: unknown): Device {
  const device = devices.configured(id, DEVICE_TYPES);
  if (!device) throw invalidInput('the device is not deployed.');
  return device;
}

function simulatorOf({ simulator }: Device): Promise<AnySimulator> {
  if (!simulator) throw invalidInput('the device is not simulated.');
  return simulator();
}

export function overview({ names }: Request): Promise<Overview> {
  return readOverview(readNames(names.open));
}

export function trace({ names }: Request): TraceView {
  return readTrace(
    deployed(names.id),
    check(v.optional(wholeNumber(0, Number.MAX_SAFE_INTEGER)), names.from, 'from'),
  );
}

/** A PNG file in base64, since an image's own request would not carry the user's token. */
export async function receipt({ names }: Request): Promise<string | null> {
  const png = await simulatorActions.receipt.invoke(await simulatorOf(deployed(names.id)), {}, {});
  return png?.toString('base64') ?? null;
}

export async function operate({ names, body }: Request): Promise<object> {
  const device = deployed(names.id);
  const action = simulatorActions[check(choice(BUTTONS), names.action, 'action')];
  const state = await action.invoke(await simulatorOf(device), body, {});
  forgetReading(device);
  return state;
}

export async function preview({ body }: Request): Promise<string> {
  const { content, ...settings } = readSettings(
    { ...DOCUMENT_FIELDS, paperWidth: paperWidthField },
    check(values, body),
  );
  const { paper } = await drawReceipt(await composePrint(content, settings), settings.paperWidth);
  return (await paper.toPng()).toString('base64');
}

export function test({ RED, body }: Request): Promise<TestView> {
  const draft = readDraft(RED, body);
  return draft.type === 'code-pool'
    ? testPool(draft)
    : withDevice(draft, (device, { probe }) => probe(device));
}

export function picks({ RED, body, names }: Request): Promise<Pick[]> {
  const list = check(choice(PICK_LISTS), names.list, 'list');
  const { given } = check(v.object({ given: v.optional(v.record(v.string(), v.string()), {}) }), body);
  return withDevice(readDraft(RED, body), (device, _, signal) => readPicks(list, device, given, { signal }));
}
