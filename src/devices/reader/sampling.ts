/** Shows an integrator what a reader has sent, and what the settings make of it. */
import type { Sampling, SampleLine } from '../../family/sampling';
import { MarklineError } from '../../errors';
import type { ReaderClient } from './client';
import { type Frame, Framer } from './framer';
import { interpret } from './messages';
import type { Result } from './results';
import type { Format } from './tables/format';
import { showBytes } from './tables/notation';
import { readerTrigger } from './trigger';

const MAX_LINES = 20;
const CHATTER = ['heartbeat', 'reply', 'ignored'];
/** For the rest of a frame that comes in parts. */
const SETTLING_MS = 150;

function describe(result: Result): SampleLine {
  if (result.code === null) return { kind: 'noRead', text: result.reason };
  const { code, symbology, grade, fields } = result;
  // Letters of any script stay readable.
  const text = code.replace(/[\0-\x1f\x7f]|^ | $/g, (control) =>
    control === ' ' ? '\\x20' : showBytes(control),
  );
  return {
    kind: 'read',
    text,
    details: {
      ...(symbology && { symbology }),
      ...(grade !== undefined && { grade: String(grade) }),
      ...fields,
    },
  };
}

function explain(bytes: Buffer, format: Format): SampleLine[] {
  const lines: SampleLine[] = [];
  const framer = new Framer(format);
  const add = (frame: Frame): void => {
    const message = interpret(frame, format);
    if (message.kind !== 'results') lines.push({ kind: message.kind, text: showBytes(frame.bytes) });
    else lines.push(...message.results.slice(0, MAX_LINES).map(describe));
    if (message.kind === 'results' && message.warning && message.results.some(({ code }) => code !== null))
      lines.push({ kind: 'misfit' });
  };
  framer.read(bytes, add);
  if (format.pause > 0 && !framer.hasSeenEnd) framer.flush(add);
  if (framer.unfinished !== '') lines.push({ kind: 'unfinished', text: showBytes(framer.unfinished) });
  return lines.slice(0, MAX_LINES);
}

export const readerSampling: Sampling<ReaderClient> = {
  latest: ({ sample }) => sample,

  async next(client, { draft, ms, trigger, signal }) {
    const before = client.sample;
    const isNews = (): boolean =>
      client.sample !== undefined &&
      client.sample !== before &&
      explain(client.sample.bytes, draft.format).some(({ kind }) => !CHATTER.includes(kind));
    const over = new AbortController();
    const ending = AbortSignal.any([signal, over.signal]);
    client.connect();
    const triggered = trigger
      ? client.run(readerTrigger.trigger, {}, { signal }).then(
          () => undefined,
          (error: unknown) => error,
        )
      : undefined;
    void triggered?.then(() => over.abort());
    const isUnreachable = (): boolean => client.state === 'disconnected' && !client.connections.listeningOn;
    await client.until(() => (isNews() || isUnreachable() ? true : undefined), ms, ending);
    if (isNews()) {
      const first = client.sample;
      await client.until(() => undefined, SETTLING_MS, signal);
      return isNews() ? client.sample : first;
    }
    if (client.state !== 'connected')
      throw new MarklineError('NOT_SENT', `${client.reason ?? 'no connection'}.`);
    const failure = over.signal.aborted ? await triggered : undefined;
    if (failure instanceof Error) throw failure;
    return undefined;
  },

  explain: ({ format }, bytes) => ({
    raw: showBytes(bytes.toString('latin1')),
    lines: explain(bytes, format),
  }),
};
