import type { Engine } from './engine';
import type { Switched } from './switches';

interface Setting {
  value: string;
  /** What it makes of a value that it takes. */
  readonly take: (given: string) => string | undefined;
}

/** The time that a printer needs to get on the network. */
const BOOT_SECONDS = 30;
const LABEL_CM = 5;

const oneOf =
  (...options: string[]): Setting['take'] =>
  (given) =>
    options.find((option) => option === given);
const twoDigits = (count: number): string => String(Math.floor(count)).padStart(2, '0');

/** A few of a Link-OS printer's SGD variables. */
export class Variables {
  private bootedAt = performance.now() - 41 * 60_000;
  private readonly settings = new Map<string, Setting>([
    [
      'print.tone',
      {
        value: '10.0',
        take: (given) =>
          /^\d+(\.\d)?$/.test(given) && Number(given) <= 30 ? Number(given).toFixed(1) : undefined,
      },
    ],
    [
      'media.speed',
      { value: '4.0', take: (given) => (/^[2-8](\.0)?$/.test(given) ? Number(given).toFixed(1) : undefined) },
    ],
    ['device.friendly_name', { value: 'simulated', take: (given) => given.slice(0, 17) }],
    [
      'device.languages',
      {
        value: 'epl_zpl',
        take: (given) => (given === 'zpl' ? 'hybrid_xml_zpl' : oneOf('epl_zpl', 'hybrid_xml_zpl')(given)),
      },
    ],
    ['wlan.wpa.psk', { value: '*', take: () => '*' }],
  ]);

  constructor(
    private readonly engine: Engine,
    private readonly switches: Switched,
    private readonly statusLines: () => string[],
  ) {}

  boot(): void {
    this.bootedAt = performance.now() - 1000 * BOOT_SECONDS;
  }

  /** The reply, if the command has one. */
  handle(line: string): string | undefined {
    const [, verb, name = '', value = ''] =
      /^! U1 (getvar|setvar) "([^"]*)"(?: "([^"]*)")?$/.exec(line) ?? [];
    if (verb === 'getvar') return `"${this.read(name) ?? '?'}"`;
    const setting = verb && this.settings.get(name);
    if (setting) setting.value = setting.take(value) ?? setting.value;
    return undefined;
  }

  private read(name: string): string | number | undefined {
    const { labels, validTags, voidTags } = this.engine.counts;
    const up = (performance.now() - this.bootedAt) / 1000;
    const values = new Map<string, string | number | undefined>([
      ['odometer.total_label_count', this.switches.now.noCounter ? undefined : labels],
      ['odometer.media_marker_count', labels],
      [
        'odometer.total_print_length',
        `${Math.round((labels * LABEL_CM) / 2.54)} INCHES, ${labels * LABEL_CM} CENTIMETERS`,
      ],
      ['odometer.rfid.valid_resettable', validTags],
      ['odometer.rfid.void_resettable', voidTags],
      ['device.host_status', this.statusLines().join('\r\n')],
      [
        'device.uptime',
        `${twoDigits(up / 86_400)} days ${twoDigits((up / 3600) % 24)} hours ${twoDigits((up / 60) % 60)} mins ${twoDigits(up % 60)} secs`,
      ],
    ]);
    return values.get(name) ?? this.settings.get(name)?.value;
  }
}
