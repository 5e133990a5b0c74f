import { show } from '../../src/actions/check';
import { listNames } from '../../src/actions/suggest';
import { invalidInput } from '../../src/errors';
import type { Device } from './device';

/** The deployed config nodes, by id and by name. */
class Registry {
  private readonly byId = new Map<string, Device>();
  private readonly byName = new Map<string, Device[]>();

  get all(): Device[] {
    return [...this.byId.values()];
  }

  add(device: Device): void {
    this.byId.set(device.id, device);
    this.byName.set(device.name, [...this.named(device.name), device]);
  }

  remove(device: Device): void {
    if (this.byId.get(device.id) === device) this.byId.delete(device.id);
    const others = this.named(device.name).filter((other) => other !== device);
    if (others.length > 0) this.byName.set(device.name, others);
    else this.byName.delete(device.name);
  }

  /** The config node that a flow node's `device` field points to. */
  configured(id: unknown, types?: readonly string[]): Device | undefined {
    const device = typeof id === 'string' ? this.byId.get(id) : undefined;
    return device && (types?.includes(device.type) ?? true) ? device : undefined;
  }

  /** The node's own device, or for a node that has none, the one that `msg.device` names. */
  forMessage(own: unknown, named: unknown, types: readonly string[]): Device {
    const device = own ? this.configured(own, types) : this.chosen(named, types);
    if (!device) throw invalidInput("the node's device is missing or disabled. Choose a device in the node.");
    return device;
  }

  private chosen(nameOrId: unknown, types: readonly string[]): Device {
    const isGiven = (typeof nameOrId === 'string' && nameOrId !== '') || typeof nameOrId === 'number';
    const found = isGiven ? this.called(String(nameOrId), types) : [];
    const device = this.configured(nameOrId, types) ?? (found.length === 1 ? found[0] : undefined);
    if (device) return device;
    if (found.length > 1) {
      throw invalidInput(
        `msg.device ${show(nameOrId)} is the name of several devices. Rename one, or use its id.`,
      );
    }
    const known = listNames(
      this.all
        .filter(({ type }) => types.includes(type))
        .map(({ name, address, id }) => name || (address ?? id)),
    );
    const problem = isGiven
      ? `msg.device ${show(nameOrId)} is no ${types.join(' or ')}`
      : 'device is missing';
    throw invalidInput(`${problem}. Choose a device in the node, or set msg.device to one of: ${known}.`);
  }

  /** A device without a name goes by its address. */
  private called(text: string, types: readonly string[]): Device[] {
    const fits = ({ type }: Device): boolean => types.includes(type);
    const byName = this.named(text).filter(fits);
    return byName.length > 0
      ? byName
      : this.named('').filter((device) => fits(device) && device.address === text);
  }

  /** What to put in `msg.device` so that it chooses this device again. */
  handleOf(device: Device): string {
    return device.name !== '' && this.named(device.name).length === 1 ? device.name : device.id;
  }

  /** The devices that such a value may stand for. */
  withHandle(handle: unknown): Device[] {
    if (typeof handle !== 'string' || handle === '') return [];
    const device = this.byId.get(handle);
    return device ? [device] : this.named(handle);
  }

  private named(name: string): Device[] {
    return this.byName.get(name) ?? [];
  }
}

export const devices = new Registry();

/** The ids of each print queue's printers, by its own id. */
export const printerLists = new Map<string, () => readonly string[]>();
