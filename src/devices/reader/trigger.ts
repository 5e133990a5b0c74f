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

const unobserved = (problem: string): MarklineError =>
  new MarklineError('OUTCOME_UNKNOWN', `${problem}. The product was not observed.`);

async function streamOf(client: ReaderClient, signal: AbortSignal): Promise<Stream> {
  const { connections, timeout } = client;
  // A long backoff must not outlast a request whose reader is already back.
  for (let quarter = 0; quarter < 4 && !signal.aborted; quarter++) {
    connections.hurry();
    const stream = await client.until(
      () => (signal.aborted ? undefined : connections.current),
      timeout / 4,
      signal,
    );
    if (stream) return stream;
  }
  if (signal.aborted) throw notSent(CLOSED);
  throw new OutWaited(
    `the reader was offline for ${timeout} ms: ${client.reason ?? 'no connection'}`,
    timeout,
  );
}

async function trigger(client: ReaderClient, signal: AbortSignal): Promise<Triggered> {
  const { format, timeout } = client;
  const stream = await streamOf(client, signal);
  const isAsked = format.trigger !== '';
  const answerWithin = (ms: number): Promise<Answer | undefined> =>
    client.until(
      (message, from): Answer | undefined => {
        if (message?.kind === 'results' && (from === stream || !isAsked)) return message;
        if (message?.kind === 'refusal' && from === stream && isAsked) return message;
        return stream.isOver || client.state !== 'connected' ? { kind: 'lost' } : undefined;
      },
      ms,
      signal,
    );
  if (isAsked) stream.write(format.trigger);
  const isLevel = isAsked && format.triggerEnd !== '';
  let answer = isLevel ? await answerWithin(format.readTime) : undefined;
  if (isLevel && (!answer || (answer.kind === 'results' && PRESETS[format.preset].endsEveryTrigger)))
    stream.write(format.triggerEnd);
  answer ??= await answerWithin(timeout);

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
  // Nothing tells whose a result is, so a late one must not meet the next trigger.
  if (isAsked) stream.drop('a trigger got no result');
  if (signal.aborted) throw unobserved('its sender was closed or redeployed before a result came');
  throw unobserved(
    `no result came within ${timeout} ms. Set the reader to send a no-read text when it finds no code`,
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
  read: { summary: 'A code was read', payload: '{code, symbology?, grade?, fields?, bytes?}' },
  noRead: {
    summary: 'The reader has found no code on a product',
    payload: '{code: null, noRead: true, reason?}',
  },
};
