/** Asks a reader for one result. */
import { defineAction } from '../../actions/action';
import { MarklineError, notSent } from '../../errors';
import { OutWaited } from '../../link/lane';
import { CLOSED } from '../../link/request-queue';
import type { ReaderClient } from './client';
import type { Message } from './messages';
import { copyOf, NO_READ, type Result } from './results';
import type { Stream } from './stream';
import { PRESETS } from './tables/presets';

/** With several codes in the frame it is the first, and `codes` holds all. */
export type Triggered = Result & { readonly codes?: readonly Result[] };

type Answer = Extract<Message, { kind: 'results' | 'refusal' }> | { readonly kind: 'lost' };

const LOST: Answer = { kind: 'lost' };
/** The silence that shows that the last trigger's frames are all in. A reader that never rests gets a few tries. */
const [QUIET_MS, MAX_QUIET_ROUNDS] = [20, 5];

const unobserved = (problem: string): MarklineError =>
  new MarklineError('OUTCOME_UNKNOWN', `${problem}. The product was not observed.`);

const offline = ({ timeout, reason }: ReaderClient): MarklineError =>
  new OutWaited(`the reader was offline for ${timeout} ms: ${reason ?? 'no connection'}`, timeout);

async function streamOf(client: ReaderClient, signal: AbortSignal): Promise<Stream> {
  const { connections, timeout } = client;
  // A long backoff must not outlast a request whose reader is already back.
  for (let quarter = 0; quarter < 4 && !signal.aborted; quarter++) {
    connections.hurry();
    const stream = await client.until(() => connections.current, timeout / 4, signal);
    if (stream) return stream;
  }
  throw signal.aborted ? notSent(CLOSED) : offline(client);
}

/** Nothing tells which trigger a result answers, so all that an earlier one may bring must be in first. */
async function quietStream(client: ReaderClient, signal: AbortSignal): Promise<Stream> {
  const rest = (ms: number): Promise<unknown> => client.until(() => undefined, ms, signal);
  const stream = await streamOf(client, signal);
  await client.until(
    () => client.owedUntil <= performance.now() || undefined,
    client.owedUntil - performance.now(),
    signal,
  );
  const lacking = (): number => (stream.heardAt ?? -Infinity) + QUIET_MS - performance.now();
  for (let round = 0; round < MAX_QUIET_ROUNDS && lacking() > 0; round++) await rest(lacking());
  if (signal.aborted) throw notSent(CLOSED);
  if (stream.isOver) throw notSent(client.reason ?? 'the connection was lost');
  return stream;
}

async function command(client: ReaderClient, signal: AbortSignal): Promise<Answer | undefined> {
  const { format, timeout } = client;
  const stream = await quietStream(client, signal);
  let hasEarlierFrame = stream.isMidFrame;
  const look = (message?: Message, from?: Stream): Answer | undefined => {
    if (!message || from !== stream) return stream.isOver || !client.connections.current ? LOST : undefined;
    const isOurs = !hasEarlierFrame;
    hasEarlierFrame = false;
    return isOurs && (message.kind === 'results' || message.kind === 'refusal') ? message : undefined;
  };
  stream.write(format.trigger);
  const isLevel = format.triggerEnd !== '';
  let answer = isLevel ? await client.until(look, format.readTime, signal) : undefined;
  if (isLevel && (!answer || (answer.kind === 'results' && PRESETS[format.preset].endsEveryTrigger)))
    stream.write(format.triggerEnd);
  answer ??= await client.until(look, timeout, signal);
  if (!answer) stream.drop('a trigger got no result');
  if (!answer || answer === LOST) client.owedUntil = performance.now() + format.readTime;
  return answer;
}

/** For a reader that has no command. */
async function nextResult(client: ReaderClient, signal: AbortSignal): Promise<Answer | undefined> {
  const seen = { hasBeenUp: false };
  const look = (message?: Message): Answer | undefined => {
    if (message?.kind === 'results') return message;
    seen.hasBeenUp ||= client.state === 'connected';
    return seen.hasBeenUp && client.state !== 'connected' ? LOST : undefined;
  };
  client.connections.hurry();
  const answer = await client.until(look, client.timeout, signal);
  if (!answer && !seen.hasBeenUp) throw signal.aborted ? notSent(CLOSED) : offline(client);
  return answer;
}

async function trigger(client: ReaderClient, signal: AbortSignal): Promise<Triggered> {
  const answer = await (client.format.trigger === '' ? nextResult : command)(client, signal);
  if (answer?.kind === 'results') {
    const [first = NO_READ, ...more] = answer.results;
    return more.length === 0 ? copyOf(first) : { ...copyOf(first), codes: answer.results.map(copyOf) };
  }
  if (answer?.kind === 'refusal')
    throw new MarklineError(
      'DEVICE_REFUSED',
      `the reader has refused the trigger (${answer.code}). Check that it is set to be triggered by command.`,
      { code: answer.code },
    );
  if (answer)
    throw unobserved(`the connection was lost before a result came: ${client.reason ?? 'it broke'}`);
  if (signal.aborted) throw unobserved('its sender was closed or redeployed before a result came');
  throw unobserved(
    `no result came within ${client.timeout} ms. Set the reader to send a no-read text when it finds no code`,
  );
}

/** The action of `reader-trigger`. */
export const readerTrigger = {
  trigger: defineAction(
    {
      summary: 'Trigger the reader, if it has a command for that, and wait for its next result',
      fields: {},
      returns: '{code, symbology?, grade?, codes?}, or {code: null, noRead: true}',
    },
    (client: ReaderClient, _input, options): Promise<Triggered> =>
      client.enqueue((signal) => trigger(client, signal), options),
  ),
};

export const READER_EVENTS = {
  read: { summary: 'A code was read', payload: '{code, symbology?, grade?, fields?, bytes?, again?}' },
  noRead: {
    summary: 'The reader has found no code on a product',
    payload: '{code: null, noRead: true, reason?}',
  },
};
