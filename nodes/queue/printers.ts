import type { QueuePrinter } from '../../src/queue';
import { areFlowsStopping } from '../common/deploys';
import type { Device } from '../common/device';
import { devices } from '../common/registry';

/** Node-RED does not follow the ids in a list: a printer may start later than its queue, and be redeployed without it. */
export class Printers {
  private readonly known = new Map<Device, { printer: QueuePrinter; leave: () => void }>();

  constructor(
    private readonly listed: readonly string[],
    /** The queue's tab, or its instance of a subflow. */
    private readonly flow: string,
    private readonly release: (printer: QueuePrinter) => Promise<void>,
  ) {}

  /** A subflow's instance has config nodes of its own, whose ids begin with the instance's. */
  get ids(): string[] {
    const flows = this.flow.split('-').map((_, at, parts) => parts.slice(0, parts.length - at).join('-'));
    const isThere = (id: string): boolean =>
      devices.configured(id) !== undefined || [...this.known.keys()].some((old) => old.id === id);
    return this.listed.map((id) => flows.map((flow) => `${flow}-${id}`).find(isThere) ?? id);
  }

  get current(): QueuePrinter[] {
    return this.ids.flatMap((id) => {
      // During a deploy, new jobs are checked for the printer that is closing.
      const closing = areFlowsStopping() ? [...this.known.keys()].find((old) => old.id === id) : undefined;
      const device = devices.configured(id) ?? closing;
      return device?.client ? (this.known.get(device)?.printer ?? this.adopt(device, device.client)) : [];
    });
  }

  deviceOf(printer: QueuePrinter): Device | undefined {
    return [...this.known].find(([, known]) => known.printer === printer)?.[0];
  }

  close(): void {
    for (const { leave } of this.known.values()) leave();
  }

  private adopt(device: Device, client: QueuePrinter['client']): QueuePrinter {
    const printer = {
      client,
      simulated: device.simulator !== undefined,
      address: device.address?.toLowerCase(),
    };
    for (const old of this.known.keys()) if (old.id === device.id) this.known.delete(old);
    this.known.set(device, { printer, leave: device.beforeClose(() => this.release(printer)) });
    return printer;
  }
}
