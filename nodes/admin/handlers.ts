/** What each admin route does. A handler fails by throwing the cause and the remedy. */
import * as v from 'valibot';
import type { Action } from '../../src/actions/action';
import { check } from '../../src/actions/check';
import { choice, wholeNumber } from '../../src/actions/fields';
import { simulatorActions } from '../../src/devices/simulator-actions';
import { invalidInput } from '../../src/errors';
import { linkSteps } from '../../src/family/link-steps';
import type { Pick } from '../../src/family/picks';
import { probe, type ProbeReport } from '../../src/family/probe';
import type { AnySimulator } from '../../src/family/simulator';
import { drawSource } from '../../src/labels/preview';
import { readSample } from '../../src/labels/samples';
import type { Device } from '../common/device';
import { readNames } from '../common/event-node';
import { labelSettings, withFullPath } from '../common/label-node';
import { readSettings, withoutBlanks } from '../common/node-module';
import { devices } from '../common/registry';
import type { LabelView, Overview, SampleView, TraceView } from '../common/views';
import { DEVICE_NODES } from '../devices';
import { readTrace } from '../sidebar/live-trace';
import { readOverview } from '../sidebar/overview';
import { forgetReading } from '../sidebar/readings';
import { readDraft } from './draft';
import { withDevice } from './draft-device';
import { testPool } from './pool-test';
import { testQueue } from './queue-test';
import type { Request } from './request';
import { viewSample } from './sample';

export { exportFile, importFile, jobs, log, lookup } from './records';

const MAX_PICKS = 2000;
const FAMILIES = DEVICE_NODES.map(({ family }) => family);
const PICK_LISTS = [...new Set(FAMILIES.flatMap(({ picks }) => picks?.lists ?? []))];
const BUTTONS = [
  ...FAMILIES.flatMap(({ simulator }) => simulator.buttons),
  ...['fault', 'clearFault', 'unplug', 'plug', 'powerCycle'],
];
const ACTIONS: Readonly<Record<string, Action<AnySimulator>>> = simulatorActions;

function deployed(id: unknown): Device {
  const device = devices.configured(id);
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
  const png = await ACTIONS.receipt?.invoke(await simulatorOf(deployed(names.id)), {}, {});
  return Buffer.isBuffer(png) ? png.toString('base64') : null;
}

/** As SVG. */
export async function lastLabel({ names }: Request): Promise<string | null> {
  const device = deployed(names.id);
  return (await device.family.simulator.drawLastLabel?.(await simulatorOf(device))) ?? null;
}

export async function operate({ names, body }: Request): Promise<unknown> {
  const device = deployed(names.id);
  const action = ACTIONS[check(choice(BUTTONS), names.action, 'action')];
  const state = await action?.invoke(await simulatorOf(device), body, {});
  forgetReading(device);
  return state;
}

/** Of a receipt, unless `family` names another. */
export async function preview({ body, names: { family } }: Request): Promise<string> {
  const { printing } =
    FAMILIES.find((one) => (family ? one.name === family : 'receipt' in one.simulator.actions)) ?? {};
  if (!printing?.preview) throw invalidInput('family names no printers that have a preview.');
  const png = await printing.preview(withoutBlanks(check(v.record(v.string(), v.unknown()), body)));
  return png.toString('base64');
}

/** What a label node's form would print, with its sample values. */
export async function label({ RED, body }: Request): Promise<LabelView> {
  const form = check(v.record(v.string(), v.unknown()), body);
  const { dpi, sample, ...template } = readSettings(
    { ...labelSettings, sample: v.optional(v.string(), '') },
    withFullPath(form, RED),
  );
  const source = { ...template, data: readSample(sample) };
  const { standIns = [], ...drawn } = await drawSource(source, { dpi, labelNumber: 1, isSample: true });
  return { ...drawn, standIns };
}

export function test({ RED, body }: Request): Promise<ProbeReport> {
  const draft = readDraft(RED, body);
  if (draft.type === 'print-queue') return testQueue(draft);
  return draft.type === 'code-pool'
    ? testPool(draft)
    : withDevice(draft, (device) => probe(device.requireClient(), device.family.probe.steps));
}

export function frames({ RED, body }: Request): Promise<SampleView | null> {
  return viewSample(readDraft(RED, body), body);
}

export function picks({ RED, body, names }: Request): Promise<Pick[]> {
  const list = check(choice(PICK_LISTS), names.list, 'list');
  const { given } = check(v.object({ given: v.optional(v.record(v.string(), v.string()), {}) }), body);
  return withDevice(readDraft(RED, body), async (device, signal) => {
    const [client, offered] = [device.requireClient(), device.family.picks];
    if (!offered?.lists.includes(list))
      throw invalidInput('its settings are wrong: it is another kind of device.');
    // A request would wait for a device that is offline, and the form is to work without it.
    const { ok, steps } = await probe(client, linkSteps(device.type));
    if (!ok) throw new Error(`${steps.at(-1)?.detail ?? ''}.`);
    return (await offered.read(list, client, given, { signal })).slice(0, MAX_PICKS);
  });
}
