import { JOB_ID, LOCAL_DISPLAY, LOCAL_PRINTER } from '../tables/constants';
import { messageOf } from '../../../errors';
import { element, leaf, type XmlChildren, type XmlElement } from '../../../xml';
import type { Display } from './display';
import { type Driver, type InputDevice, toArguments, toChildren } from './drivers';
import type { Member } from './member';
import type { ReceiptPrinter } from './printer';
import type { Behaviour } from './switches';

export interface Hardware {
  readonly printer: ReceiptPrinter;
  readonly display: Display;
  readonly behaviour: Behaviour;
  readonly inputs: ReadonlyMap<string, InputDevice>;
  /** Told of bytes that go out to a serial device, and of a script's failures. */
  readonly note: (text: string) => void;
}

export function sendError(
  member: Member,
  code: string,
  sequence = '0',
  deviceId = '',
  data: XmlChildren = [],
): void {
  member.send('error', [
    leaf('sequence', sequence),
    leaf('device_id', deviceId),
    leaf('code', code),
    element('data', {}, data),
  ]);
}

/** Opening, closing and using devices. All but the printer belong to one client at a time. */
export class Peripherals {
  private jobs = 0;

  constructor(
    private readonly hardware: Hardware,
    private readonly members: Iterable<Member>,
  ) {}

  /** Returns the result code, as `close` does. */
  open(member: Member, id: string, data: XmlElement | undefined): string {
    const type = this.typeOf(id);
    if (!data?.child('type')) return 'PARAM_ERROR';
    if (type === undefined) return 'DEVICE_NOT_FOUND';
    if (type !== data.textOf('type')) return 'DEVICE_TYPE_INVALID';
    // As a printer may, it drops a hold that is opened again.
    if (member.devices.delete(id)) return 'DEVICE_OPEN_ERROR';
    if (id !== LOCAL_PRINTER && this.holderOf(id)) return 'DEVICE_IN_USE';
    const hold: { isBuffered: boolean; driver?: Driver } = { isBuffered: data.textOf('buffer') === 'true' };
    const isHeld = (): boolean => member.devices.get(id) === hold;
    const client = {
      send: (event: string, values: unknown): void => {
        if (isHeld()) this.emit(member, id, event, toChildren(values));
      },
      sendError: (code: string, values: unknown, sequence: unknown): void => {
        if (isHeld())
          sendError(member, code, typeof sequence === 'string' ? sequence : '0', id, toChildren(values));
      },
    };
    const send = (bytes: unknown): void =>
      this.hardware.note(
        `to ${id}: ${JSON.stringify(Buffer.isBuffer(bytes) ? bytes.toString('latin1') : bytes)}`,
      );
    if (!this.guarded(id, () => (hold.driver = this.hardware.inputs.get(id)?.createDriver(client, { send }))))
      return 'DRIVER_ERROR';
    member.devices.set(id, hold);
    return 'OK';
  }

  close(member: Member, id: string): string {
    if (this.typeOf(id) === undefined) return 'DEVICE_NOT_FOUND';
    return member.devices.delete(id) ? 'OK' : 'DEVICE_NOT_OPEN';
  }

  /** Returns the code of an `error`, if the request fails. */
  use(member: Member, id: string, data: XmlElement): string | undefined {
    const hold = member.devices.get(id);
    const type = data.textOf('type') ?? '';
    if (!hold) return this.typeOf(id) === undefined ? 'DEVICE_NOT_FOUND' : 'DEVICE_NOT_OPEN';
    if (!hold.driver) return this.submit(member, id, type, data);
    const method = type in Object.prototype || type === 'onDeviceData' ? undefined : hold.driver[type];
    if (typeof method !== 'function') return 'FUNCTION_NOT_FOUND';
    return this.guarded(id, () => Reflect.apply(method, hold.driver, [toArguments(data)]))
      ? undefined
      : 'DRIVER_ERROR';
  }

  /** What the physical device sends. It is lost while nobody has the device open. */
  input(id: string, ...data: unknown[]): void {
    const member = this.holderOf(id);
    const driver = member?.devices.get(id)?.driver;
    const handler = driver?.onDeviceData;
    if (!member || typeof handler !== 'function') return;
    if (!this.guarded(id, () => Reflect.apply(handler, driver, data)))
      sendError(member, 'DRIVER_ERROR', '0', id);
  }

  holderOf(id: string): Member | undefined {
    return [...this.members].find(({ devices }) => devices.has(id));
  }

  private typeOf(id: string): string | undefined {
    return id === LOCAL_PRINTER
      ? 'type_printer'
      : id === LOCAL_DISPLAY && !this.hardware.behaviour.noDisplay
        ? 'type_display'
        : this.hardware.inputs.get(id)?.type;
  }

  private submit(member: Member, id: string, type: string, data: XmlElement): string | undefined {
    const isPrinter = id === LOCAL_PRINTER;
    if (type !== (isPrinter ? 'print' : 'display')) return 'FUNCTION_NOT_FOUND';
    const [timeout, given] = [Number(data.textOf('timeout')), data.textOf('printjobid')];
    const jobId = given ?? `auto${++this.jobs}`;
    if (!(timeout >= 1000 && timeout <= (isPrinter ? 300_000 : 60_000)) || !JOB_ID.test(jobId))
      return 'PARAM_ERROR';
    const document = data.child(`${type}data`)?.children[0];
    const answer = (response: XmlElement | undefined): void => {
      if (response)
        this.emit(member, id, 'onxmlresult', [
          isPrinter && !this.hardware.behaviour.noJobIds ? leaf('printjobid', jobId) : undefined,
          element('resultdata', {}, [response]),
        ]);
    };
    if (isPrinter) void this.hardware.printer.submit(document, jobId, given !== undefined).then(answer);
    else answer(this.hardware.display.submit(document));
    return undefined;
  }

  private emit(member: Member, id: string, type: string, children: XmlChildren): void {
    const data = element('data', {}, [leaf('type', type), ...children]);
    member.send(
      'device_data',
      [leaf('sequence', 0), leaf('device_id', id), data],
      member.devices.get(id)?.isBuffered ?? false,
    );
  }

  private guarded(id: string, work: () => unknown): boolean {
    try {
      work();
      return true;
    } catch (error) {
      this.hardware.note(`the script of ${id} failed: ${messageOf(error)}`);
      return false;
    }
  }
}
