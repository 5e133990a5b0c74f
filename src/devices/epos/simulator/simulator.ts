import type { SecureContext } from 'node:tls';
import { DEFAULT_PAPER_WIDTH, type EposTransport, isHttp, isSecure } from '../tables/constants';
import { invalidInput, quote } from '../../../errors';
import type { PlainObject } from '../../../xml';
import { selfSigned } from '../../../family/certificate';
import { streamOf } from '../../../family/peer-stream';
import { type Peer, type PeerHandler, sameName, Simulator } from '../../../family/simulator';
import { type SwitchInput, Switches } from '../../../family/switches';
import { DeviceService } from './device-service';
import { Display } from './display';
import { BUILT_IN, ENTER, type InputDevice, KEY_DOWN, KEY_UP } from './drivers';
import type { Bitmap } from './paper/bitmap';
import type { Hardware } from './peripherals';
import { FAULTS, type ReceiptPrint, ReceiptPrinter } from './printer';
import { type Behaviour, SWITCHES } from './switches';
import { createWebService } from './web-service';

export interface EposSimulatorOptions {
  /** `tcp` by default. */
  readonly transport?: EposTransport;
  readonly paperWidth?: number;
  readonly spooler?: boolean;
  /** Further input devices, by id. */
  readonly devices?: ReadonlyMap<string, InputDevice>;
  readonly switches?: SwitchInput<typeof SWITCHES>;
}

/** An Epson TM printer with a display, a scanner, a keyboard, a serial port and a drawer. */
export class EposSimulator extends Simulator<ReceiptPrint> implements Hardware {
  override readonly switches: Switches<typeof SWITCHES>;
  readonly printer: ReceiptPrinter;
  readonly display = new Display();
  readonly inputs: ReadonlyMap<string, InputDevice>;
  readonly service = new DeviceService(this);
  /** The self-signed certificate to trust, once it is started with `tls` or `https`. */
  tls?: { ca: string };
  onNote?(text: string): void;
  onPaper?(paper: Bitmap): void;
  private lastPaper?: Bitmap;

  constructor(private readonly options: EposSimulatorOptions = {}) {
    super();
    const { paperWidth = DEFAULT_PAPER_WIDTH, spooler = false, devices = [] } = options;
    this.switches = new Switches(SWITCHES, options.switches);
    this.printer = new ReceiptPrinter(
      paperWidth,
      spooler,
      (print, paper) => {
        this.lastPaper = paper ?? this.lastPaper;
        this.record(print);
        if (paper) this.onPaper?.(paper);
      },
      () => this.behaviour,
    );
    this.inputs = new Map([...BUILT_IN, ...devices]);
  }

  get behaviour(): Behaviour {
    return this.switches.now;
  }

  readonly note = (text: string): void => this.onNote?.(text);

  /** The latest receipt as a PNG file. */
  async receipt(): Promise<Buffer | undefined> {
    return this.lastPaper?.toPng();
  }

  /** What a device sends: text as keys with `{F1}` to `{F12}`, or as bytes. */
  input(deviceId: string, data: string | Buffer): void {
    const device = this.inputs.get(deviceId);
    if (!device)
      throw invalidInput(`deviceId ${quote(deviceId)} is none of ${[...this.inputs.keys()].join(', ')}.`);
    if (!device.hasKeys) this.service.peripherals.input(deviceId, Buffer.from(data));
    else
      for (const [key, functionKey] of String(data).matchAll(/\{F(1[0-2]|[1-9])\}|\r\n|[^]/gu))
        this.press(deviceId, key, functionKey);
  }

  raiseFault(fault = 'paperOut'): void {
    const known = [...FAULTS].find(([name, { code }]) => sameName(name, fault) || code === fault);
    if (!known) throw invalidInput(`fault ${quote(fault)} is none of ${[...FAULTS.keys()].join(', ')}.`);
    [this.printer.fault] = known;
  }

  clearFault(): void {
    this.printer.fault = undefined;
  }

  protected describe(): PlainObject {
    const open = [...this.inputs.keys()].filter((id) => this.service.peripherals.holderOf(id));
    return {
      fault: this.printer.fault ?? null,
      drawerOpen: this.printer.isDrawerOpen,
      display: this.display.state,
      open,
    };
  }

  protected async listen(port: number): Promise<number> {
    const { transport = 'tcp' } = this.options;
    const web = isHttp(transport) ? createWebService(this) : undefined;
    const admit = (peer: Peer): PeerHandler => {
      if (!web) return this.service.admit(peer);
      const { stream, handler } = streamOf(peer);
      web.emit('connection', stream);
      return handler;
    };
    return this.serve(port, admit, isSecure(transport) ? await this.certify() : undefined);
  }

  protected powerOff(): void {
    this.service.forgetClients();
    this.printer.powerOff();
    this.display.reset();
  }

  private press(deviceId: string, key: string, functionKey: string | undefined): void {
    const isEnter = /^[\r\n]/.test(key);
    // Control characters do not come through a keyboard.
    if (key < ' ' && !isEnter) return;
    const ascii = isEnter || functionKey ? undefined : key;
    const keycode = functionKey
      ? 111 + Number(functionKey)
      : isEnter
        ? ENTER
        : /[a-z\d ]/i.test(key)
          ? key.toUpperCase().charCodeAt(0)
          : 191;
    for (const event of [KEY_DOWN, KEY_UP]) this.service.peripherals.input(deviceId, event, keycode, ascii);
  }

  private async certify(): Promise<SecureContext> {
    const { ca, context } = await selfSigned(this.host);
    this.tls = { ca };
    return context;
  }
}
