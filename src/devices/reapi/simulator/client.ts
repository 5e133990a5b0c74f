import { REAPI_EVENTS } from '../tables/events';
import { isAtLeast } from '../tables/versions';
import { element, leaf, type XmlChildren, type XmlElement } from '../../../xml';
import type { Peer } from '../../../family/simulator';
import { type Code, codeNamed, Refusal, statusElement } from './codes';
import type { Command } from './commands/command';
import type { ReapiSwitches } from './switches';
import { Wire } from './wire';

/** What a connection needs of the device. */
export interface Device {
  readonly versions: readonly string[];
  readonly switches: ReapiSwitches;
  readonly commands: ReadonlyMap<string, Command>;
  /** The groups of the loaded job, or nothing without one. */
  groups(): readonly string[] | undefined;
  /** The data with which an event reports the present state to a new subscriber. Throws if the device lacks it. */
  report(event: string): XmlChildren | undefined;
}

const OK = codeNamed('OK');
const OK_STATUS = statusElement(OK);
const MAX_SUBSCRIPTIONS = 1000;

/** One connected client, with its own subscriptions. */
export class Client {
  readonly wire: Wire;
  /** The groups or identifiers subscribed to, by event. An empty one stands for all. */
  private readonly subscriptions = new Map<string, Set<string>>();
  /** Events that a command causes follow its reply. */
  private held?: XmlChildren[];

  constructor(
    peer: Peer,
    private readonly device: Device,
    closed: () => void,
  ) {
    this.wire = new Wire(peer, device.versions, { request: (envelope) => this.onRequest(envelope), closed });
  }

  notify(event: string, data: XmlChildren, argument = '', status: Code = OK): void {
    // Before 3.3 a waiting product was reported under the name that now means a lost one.
    const name = event === 'MISSINGCONTENT' && !this.speaks('3.3') ? 'PRINTREJECTED' : event;
    if (name === 'PURGECOMPLETED' && !this.speaks('3.2')) return;
    const subscribed = this.subscriptions.get(name);
    const isWanted =
      REAPI_EVENTS[name]?.scope === 'automatic' || subscribed?.has('') || subscribed?.has(argument);
    if (this.wire.version === '' || !isWanted) return;
    const message = [
      element('Command', { name, id: '' }, [element('Data', {}, data)]),
      status === OK ? OK_STATUS : statusElement(status),
    ];
    if (this.held) this.held.push(message);
    else this.wire.send(message);
  }

  dropJobSubscriptions(): void {
    for (const event of this.subscriptions.keys()) {
      if (isJobBound(event)) this.subscriptions.delete(event);
    }
  }

  private onRequest(envelope: XmlElement | undefined): void {
    const commands = envelope?.all('Command') ?? [];
    if (commands.length === 0)
      this.reply('', '', [], codeNamed(envelope ? 'REAPICOMMAND_INVALID' : 'XML_SYNTAX'));
    for (const command of commands) this.answer(command, envelope?.attribute('version'));
  }

  private answer(command: XmlElement, version: string | undefined): void {
    const name = command.attribute('name') ?? '';
    const id = command.attribute('id') ?? '';
    if (this.ignores(name)) return;
    const held: XmlChildren[] = (this.held = []);
    try {
      if (version !== undefined && !this.device.versions.includes(version))
        throw new Refusal('XML_INVALID_REAPIVERSION');
      const data = this.run(name, command.child('Data'));
      this.reply(this.device.commands.get(name)?.replyName ?? name, id, data, OK);
    } catch (error) {
      this.reply(name, id, [], error instanceof Refusal ? error.status : codeNamed('FAILED'));
    }
    this.held = undefined;
    for (const message of held) this.wire.send(message);
  }

  private ignores(name: string): boolean {
    const { ignores, ignoresUnknown } = this.device.switches.now;
    const command = this.device.commands.get(name);
    const isKnown = command ? this.speaks(command.since) : name === 'SUBSCRIBE' || name === 'UNSUBSCRIBE';
    return (ignoresUnknown && !isKnown) || (name !== '' && ignores.split(/[, ]+/).includes(name));
  }

  private reply(name: string, id: string, data: XmlChildren, status: Code): void {
    this.wire.send([element('Command', { name, id }, [element('Data', {}, data)]), statusElement(status)]);
  }

  private run(name: string, data: XmlElement | undefined): XmlChildren {
    if (!data) throw new Refusal('REAPICOMMAND_INCOMPLETE');
    if (name === 'SUBSCRIBE' || name === 'UNSUBSCRIBE')
      return this.changeSubscription(data, name === 'SUBSCRIBE');
    const command = this.device.commands.get(name);
    if (!command || !this.speaks(command.since)) throw new Refusal('REAPICOMMAND_INVALID');
    return command.run(data, (version) => this.speaks(version));
  }

  private speaks(version = '1.6'): boolean {
    return isAtLeast(this.wire.version, version);
  }

  private changeSubscription(data: XmlElement, subscribe: boolean): XmlChildren {
    const event = data.textOf('EVENT') ?? '';
    const declared = Object.hasOwn(REAPI_EVENTS, event) ? REAPI_EVENTS[event] : undefined;
    if (!declared || declared.scope === 'automatic' || !this.speaks(declared.since))
      throw new Refusal('SUBSCRIPTION_FAILED');
    const argumentNames = { group: ['GroupName', '1'], identifier: ['Identifier'], job: [], connection: [] }[
      declared.scope
    ];
    const argument = readArgument(data, argumentNames);
    if (subscribe) this.subscribe(event, argument, data);
    else if (!this.subscriptions.get(event)?.delete(argument) && !this.device.switches.now.laxUnsubscribe)
      throw new Refusal('SUBSCRIPTION_FAILED');
    return [leaf('EVENT', event)];
  }

  private subscribe(event: string, argument: string, data: XmlElement): void {
    const groups = this.device.groups();
    if (isJobBound(event) && !groups) throw new Refusal('NO_JOB_ASSIGNED');
    if (isJobBound(event) && argument !== '' && !groups?.includes(argument))
      throw new Refusal('GROUP_NOT_EXISTS');
    const lacksArgument =
      (event === 'GENERICEVENT' && argument === '') ||
      (event === 'LABELEVENT' && readArgument(data, ['LabelEvents']) === '');
    if (lacksArgument) throw new Refusal('REAPICOMMAND_INCOMPLETE');
    const report = this.device.report(event);
    const subscribed = this.subscriptions.get(event) ?? new Set();
    if (subscribed.size >= MAX_SUBSCRIPTIONS) throw new Refusal('MEMORY');
    this.subscriptions.set(event, subscribed.add(argument));
    if (report) this.notify(event, report);
  }
}

function isJobBound(event: string): boolean {
  const scope = REAPI_EVENTS[event]?.scope;
  return scope === 'job' || scope === 'group';
}

function readArgument(data: XmlElement, names: readonly string[]): string {
  const argument = data
    .all('EVENT_ARGS')
    .find((candidate) => names.includes(candidate.attribute('name') ?? ''));
  return argument?.attribute('value') ?? argument?.text ?? '';
}
