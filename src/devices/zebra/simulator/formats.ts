import { DEFAULT_DPI } from '../../../labels/model';
import { printOf } from '../../../labels/zpl/prints';
import { ZplReader } from '../../../labels/zpl/reader';
import type { Engine, Step } from './engine';
import type { Switched } from './switches';

const DRIVE_BYTES = 8 * 1024 * 1024;
const MAX_FILES = 1000;
const SHIPPING = '^XA^DFE:SHIP.ZPL^FS^FO30,20^A0N,30,30^FN1^FS^FO30,70^BCN,60^FN2^FS^XZ';
const FOREIGN = '^XA^FO30,20^A0N,30,30^FDanother sender^FS^XZ';

const withDrive = (name: string): string => (name.includes(':') ? name : `R:${name}`).trim().toUpperCase();

/** Turns each format into the engine's steps, and keeps the stored ones. */
export class Formats {
  readonly files = new Map<string, string>();
  private readonly reader = new ZplReader();
  /** The reader keeps every format that it has seen. */
  private readonly wasDeleted = new Set<string>();
  private printing = 0;

  constructor(
    private readonly engine: Engine,
    private readonly switches: Switched,
  ) {
    for (const step of this.stepsOf(SHIPPING, () => undefined)) if ('act' in step) step.act();
  }

  stepsOf(text: string, reply: (answer: string) => void): Step[] {
    const stored = /\^DF([^^]*)(?:\^FS)?([^]*)\^XZ$/i.exec(text);
    const recalled = /\^XF([^^]*)/i.exec(text)?.[1];
    const labels = this.labelsOf(text);
    if (stored) this.wasDeleted.delete(withDrive(stored[1] ?? ''));
    if (stored) return [{ act: () => this.store(withDrive(stored[1] ?? ''), `^XA${stored[2] ?? ''}^XZ`) }];
    const commands = Array.from(text.matchAll(/\^(HW|HF|ID|JZ)([^^]*)/gi), ([, name = '', given = '']) => ({
      act: () => this.carryOut(name.toUpperCase(), given, reply),
    }));
    const isMissing = recalled !== undefined && labels.length > 0 && this.wasDeleted.has(withDrive(recalled));
    if (labels.length === 0 || isMissing) return commands;
    const { foreignLabels } = this.switches.now;
    const isShared = foreignLabels > 0 && ++this.printing % foreignLabels === 0;
    return [...(isShared ? this.labelsOf(FOREIGN) : []), ...commands, ...labels];
  }

  powerOff(): void {
    this.remove('R:*.*');
  }

  private labelsOf(text: string): Step[] {
    return [...this.reader.read(text)].flatMap((format) => {
      const print = format.recallsUnknown ? undefined : printOf(format, DEFAULT_DPI);
      return print && print.copies > 0 ? { print, copies: print.copies } : [];
    });
  }

  private carryOut(command: string, given: string, reply: (answer: string) => void): void {
    const { noListing, framedFormats } = this.switches.now;
    const file = this.files.get(withDrive(given));
    if (command === 'JZ' && /^[YN]/i.test(given)) this.engine.reprints = /^Y/i.test(given);
    else if (command === 'ID') this.remove(withDrive(given));
    else if (command === 'HF' && file) reply(framedFormats ? `\x02${file}\x03\r\n` : file);
    else if (command === 'HW' && !noListing) reply(this.list(withDrive(given || '*.*')));
  }

  private matching(pattern: string): [string, string][] {
    const parts = pattern.slice(0, 40).split(/\*+/);
    const isMeant = new RegExp(`^${parts.map((part) => part.replace(/\W/g, '\\$&')).join('.*')}$`);
    return [...this.files].filter(([name]) => isMeant.test(name));
  }

  private free(drive: string): number {
    return this.matching(`${drive}:*`).reduce((left, [, { length }]) => left - length, DRIVE_BYTES);
  }

  private store(name: string, format: string): void {
    if (!/^[ER]:/.test(name) || this.files.size >= MAX_FILES || format.length > this.free(name.charAt(0)))
      return;
    this.files.set(name, format);
  }

  private remove(pattern: string): void {
    for (const [name] of this.matching(pattern)) {
      this.files.delete(name);
      if (this.wasDeleted.size < MAX_FILES) this.wasDeleted.add(name);
    }
  }

  private list(pattern: string): string {
    const drive = pattern.charAt(0);
    const lines = this.matching(pattern).map(([name, { length }]) => `* ${name}   ${length}  \r\n`);
    const kind = drive === 'R' ? 'RAM' : 'ONBOARD FLASH';
    return `\x02\r\n- DIR ${pattern} \r\n${lines.join('')}\r\n-  ${this.free(drive)} bytes free ${drive}: ${kind} \r\n\x03`;
  }
}
