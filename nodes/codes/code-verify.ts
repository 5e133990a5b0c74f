import type { Node, NodeAPI, NodeMessage, NodeStatus } from 'node-red';
import { isPlainObject } from '../../src/actions/check';
import { CodeVerifier, type Source, type VerifierAlarm } from '../../src/codes/verify';
import { verifierSettings } from '../../src/codes/verify/options';
import { readScans } from '../../src/codes/verify/scans';
import { countProduct, noTally } from '../../src/codes/verify/tally';
import { invalidInput, MarklineError, messageOf } from '../../src/errors';
import { answerMessages } from '../common/answers';
import { type NodeModule, readSettings, type SavedNode } from '../common/node-module';
import { Ports } from '../common/ports';
import { devices } from '../common/registry';
import { failureStatus, StatusLine, WRONG_SETTINGS } from '../common/status';
import { CODES_APPEARANCE, poolOf, poolSetting } from './pools';

const [PASS, REJECT, ALARM] = [0, 1, 2];
/** Each status travels to every open editor, and a line may bring hundreds of reads a second. */
const STATUS_EVERY_MS = 250;

const sourceOf = ({ reader, device }: NodeMessage): Source => ({
  simulated: devices.withHandle(reader ?? device).some(({ simulator }) => simulator),
});

/** Whether the reader is connected, for a message that tells of nothing else. */
function connectionIn({ topic, payload }: NodeMessage): boolean | undefined {
  if (topic !== 'connection' || !isPlainObject(payload) || 'code' in payload) return undefined;
  return payload.state === 'connected';
}

function statusOf({ tally, settings }: CodeVerifier, isObserving: boolean, isUnchecked: boolean): NodeStatus {
  const { passed, rejected, inARow } = tally;
  if (isUnchecked) return { fill: 'red', shape: 'ring', text: 'unchecked' };
  if (!isObserving) return { fill: 'yellow', shape: 'ring', text: 'not observing' };
  const isAlarmed = settings.stopAfter > 0 && inARow >= settings.stopAfter;
  return {
    fill: isAlarmed ? 'red' : inARow > 0 ? 'yellow' : 'green',
    shape: 'dot',
    text: `pass ${passed}, reject ${rejected}`,
  };
}

function raise(ports: Ports, payload: VerifierAlarm, text: string): void {
  const { node } = ports;
  const msg = { topic: 'alarm', payload };
  if (!ports.isWired(ALARM)) {
    node.error(new MarklineError('PRINT_FAILED', text, { ...payload }), msg);
    return;
  }
  node.warn(text);
  node.send([null, null, msg]);
}

function run(ports: Ports, verifier: CodeVerifier, label: string): void {
  const { node } = ports;
  const status = new StatusLine(node);
  let [isObserving, isUnchecked] = [true, false];
  let timer: NodeJS.Timeout | undefined;
  const showSoon = (): void => {
    timer ??= setTimeout(() => {
      timer = undefined;
      status.show(statusOf(verifier, isObserving, isUnchecked));
    }, STATUS_EVERY_MS).unref();
  };
  verifier.on('alarm', (alarm) => raise(ports, alarm, `${label}: ${alarm.text}`));
  verifier.on('failure', (error) => node.error(error.reworded(`${label}: ${error.message}`), {}));
  verifier.on('warning', (text) => node.warn(`${label}: ${text}`));
  node.on(
    'close',
    (done: () => void) =>
      void verifier
        .close()
        .then(() => clearTimeout(timer))
        .then(done),
  );

  answerMessages(ports, async (msg, turn) => {
    const isConnected = connectionIn(msg);
    if (msg.reset === true) verifier.reset();
    if (isConnected !== undefined) verifier.observing((isObserving = isConnected), sourceOf(msg));
    showSoon();
    turn.output = null;
    if (!isRead(ports, msg)) return undefined;
    const judgement = await verifier
      .verify(readIn(ports.readIfThere(msg)), sourceOf(msg))
      .catch((error: unknown) => {
        clearTimeout(timer);
        timer = undefined;
        status.show(failureStatus(error));
        throw error;
      });
    isUnchecked = judgement.verdict === 'unchecked';
    turn.output = judgement.verdict === 'good' ? PASS : REJECT;
    showSoon();
    return judgement;
  });
}

/** A reset may come with an Inject node's payload, but must not swallow a read. */
function isRead(ports: Ports, msg: NodeMessage): boolean {
  const { payload, reset } = ports.readIfThere(msg);
  const isBare =
    payload == null || payload === '' || typeof payload === 'number' || typeof payload === 'boolean';
  return connectionIn(msg) === undefined && !(reset === true && isBare);
}

/** A flow may have dropped a no-read's payload, and kept its topic. */
function readIn({ topic, payload }: NodeMessage): unknown {
  const isBare = payload == null || (isPlainObject(payload) && !('code' in payload));
  return topic === 'noRead' && isBare ? { code: null } : payload;
}

/** If these are what is wrong, the first reject is the alarm. */
function alarmSettings(saved: SavedNode): { station: string; stopAfter: number } {
  const { station, stopAfter } = verifierSettings;
  try {
    return readSettings({ station, stopAfter }, saved);
  } catch {
    return { station: typeof saved.station === 'string' ? saved.station : '', stopAfter: 1 };
  }
}

/** Without a pool nothing may pass, and a gate and a stop behind the node must still hear of each product. */
function rejectAll(ports: Ports, saved: SavedNode, problem: string): void {
  const { node } = ports;
  const [tally, settings] = [noTally(), alarmSettings(saved)];
  new StatusLine(node).show(WRONG_SETTINGS);
  // Later, when the flow's Catch nodes exist.
  setImmediate(() => node.error(invalidInput(`products are rejected as unchecked: ${problem}`), {}));
  answerMessages(ports, (msg, turn) => {
    turn.output = isRead(ports, msg) ? REJECT : null;
    const [scan] = turn.output === REJECT ? readScans(readIn(ports.readIfThere(msg))) : [];
    if (msg.reset === true) tally.inARow = 0;
    const alarm = scan && countProduct(tally, { code: scan.code, verdict: 'unchecked' }, settings);
    if (alarm) raise(ports, alarm, alarm.text);
    return Promise.resolve({ ...scan, verdict: 'unchecked', reason: problem });
  });
}

function start(node: Node, saved: SavedNode, RED: NodeAPI): void {
  const ports = new Ports(node, saved, RED);
  try {
    const { label, open } = poolOf(saved.pool);
    const settings = readSettings(verifierSettings, saved);
    const pool = open();
    const owner = `${pool.gateway.id} ${node.id}`;
    run(ports, new CodeVerifier(pool, { ...settings, owner }), label);
  } catch (error) {
    rejectAll(ports, saved, messageOf(error));
  }
}

const verify = {
  summary: 'Judge a read against the pool',
  fields: {},
  returns: '{code, verdict, reason?, repeat?}',
};

export = {
  description: {
    kind: 'command',
    type: 'code-verify',
    appearance: CODES_APPEARANCE,
    deviceTypes: [],
    settings: { ...poolSetting, ...verifierSettings },
    actions: { verify },
    readsInput: true,
    outputs: ['pass', 'reject', 'alarm'],
  },
  start,
} satisfies NodeModule;
