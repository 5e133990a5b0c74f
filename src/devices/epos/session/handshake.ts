import { ConnectionLost, unlessRefused } from '../../../errors';
import type { Channel } from '../../../link/protocol';
import { leaf, type XmlElement } from '../../../xml';
import { findAll } from '../document/names';
import { ask, demand, field } from './requester';
import type { Standing } from './standing';

const MAX_POSSIBLE_IDS = 8;
/** One silence may be the network's. */
const MAX_IGNORED_RESUMES = 2;

export interface Greeting {
  /** Absent from the oldest firmware's empty `connect`. */
  readonly clientId?: string;
  readonly protocolVersion?: string;
}

/** The printer speaks first. */
export function awaitGreeting(channel: Channel<XmlElement>): Promise<Greeting> {
  return channel.exchange({
    accept(message) {
      if (message.name !== 'connect') return 'other';
      const text = (name: string): string | undefined =>
        findAll(message.children, name)[0]?.text.trim() || undefined;
      return { result: { clientId: text('client_id'), protocolVersion: text('protocol_version') } };
    },
  });
}

/** Takes over what the printer kept for the previous connection. Resolves to why it could not. */
export async function resume(
  channel: Channel<XmlElement>,
  standing: Standing,
  { clientId, protocolVersion }: Greeting,
): Promise<string | undefined> {
  if (standing.clientId === undefined || clientId === undefined || Number(protocolVersion) < 2) {
    return 'this firmware cannot resume a session';
  }
  if (standing.owingResults.size > 0 && !standing.namesResults)
    return 'the session was given up, since a late result would have passed for that of the next job';
  if (standing.ignoredResumes >= MAX_IGNORED_RESUMES) return 'the printer does not answer reconnect';
  const oldIds = [standing.clientId, ...standing.possibleIds];
  standing.possibleIds = [clientId, ...standing.possibleIds].slice(0, MAX_POSSIBLE_IDS);
  let code = '';
  for (const oldId of oldIds) {
    const data = [
      leaf('old_client_id', oldId),
      leaf('new_client_id', clientId),
      leaf('received_id', standing.receivedId),
    ];
    try {
      const request = { root: 'reconnect', data, subject: 'reconnect', preparatory: true };
      code = field(await unlessRefused(ask(channel, request)), 'code');
      standing.ignoredResumes = 0;
    } catch (error) {
      if (error instanceof ConnectionLost && error.kind === 'silent') standing.ignoredResumes++;
      throw error;
    }
    if (code === 'OK') break;
  }
  standing.possibleIds = code === 'OK' ? [] : oldIds.slice(1);
  return code === 'OK' ? undefined : `the printer did not resume the session (${code || 'error'})`;
}

/** Frees all that the printer holds under an id, which may be an earlier connection's. */
export async function disconnect(channel: Channel<XmlElement>, clientId: string): Promise<void> {
  const data = [leaf('client_id', clientId)];
  await unlessRefused(
    demand(channel, {
      root: 'disconnect',
      data,
      subject: 'disconnect',
      preparatory: true,
      mayBeIgnored: true,
    }),
  );
}
