/** The barcode commands, and where each has its parameters. */
import type { Symbology } from '../../symbologies';
import { type Command, flagOf, numberOf, parametersOf } from '../commands';
import { code128 } from './code128';
import { dataMatrix } from './data-matrix';
import type { Code, Dialect } from './dialect';
import { addOn, codabar, code11, code39, code93, dataBar, fixedDigits, itf, plain, upce } from './linear';
import { qr } from './qr';
import { aztec, maxiCode, microPdf417, pdf417 } from './stacked';

/** What `^BY` sets. */
export interface Bars {
  readonly module: number;
  readonly ratio: number;
  readonly height: number;
}

/**
 * A letter for each parameter after the orientation: `h` height, `f` readable line, `g` that line above, `e` check
 * character, `m` module, `r` a row's height, `-` any other.
 */
const COMMANDS: Readonly<Record<string, readonly [Symbology, Dialect, layout: string]>> = {
  '^B0': ['aztec', aztec, 'm'],
  '^B1': ['code11', code11, '-hfg'],
  '^B2': ['itf', itf, 'hfge'],
  '^B3': ['code39', code39, 'ehfg'],
  '^B4': ['other', plain, 'h'],
  '^B5': ['postal', plain, 'h'],
  '^B7': ['pdf417', pdf417, 'r'],
  '^B8': ['ean8', fixedDigits, 'hfg'],
  '^B9': ['upce', upce, 'hfg'],
  '^BA': ['code93', code93, 'hfg'],
  '^BB': ['other', plain, 'h'],
  '^BC': ['code128', code128, 'hfge'],
  '^BD': ['maxicode', maxiCode, ''],
  '^BE': ['ean13', fixedDigits, 'hfg'],
  '^BF': ['micropdf417', microPdf417, 'r'],
  '^BI': ['industrial', plain, 'hfg'],
  '^BJ': ['standard', plain, 'hfg'],
  '^BK': ['codabar', codabar, '-hfg'],
  '^BL': ['code39', code39, 'hg'],
  '^BM': ['msi', plain, '-hfg'],
  '^BO': ['aztec', aztec, 'm'],
  '^BP': ['plessey', plain, '-hfg'],
  '^BQ': ['qr', qr, '-m'],
  '^BR': ['other', dataBar, '-m-h'],
  '^BS': ['addOn', addOn, 'hfg'],
  '^BT': ['other', plain, ''],
  '^BU': ['upca', fixedDigits, 'hfg'],
  '^BX': ['datamatrix', dataMatrix, 'm'],
  '^BZ': ['postal', plain, 'h'],
};

/** `^BR`'s types from 1 on, each with the height of its bars in modules. */
const DATABAR_TYPES: readonly (readonly [Symbology, number])[] = [
  ['databar', 33],
  ['databar', 13],
  ['databarStacked', 13],
  ['databarStackedOmni', 69],
  ['databarLimited', 10],
  ['other', 34],
  ['upca', 74],
  ['other', 74],
  ['ean13', 74],
  ['ean8', 60],
];

/** Nothing for any other command. `unit` is the dots in one of the format's units. */
export function codeOf(command: Command, bars: Bars, dpi: number, unit: number): Code | undefined {
  const entry = COMMANDS[command.name];
  if (!entry) return undefined;
  const [symbology, dialect, layout] = entry;
  const parameters = parametersOf(command);
  const parameter = (letter: string): string | undefined =>
    layout.includes(letter) ? parameters[1 + layout.indexOf(letter)] : undefined;
  const usualModule = symbology === 'datamatrix' ? 0 : Math.max(1, Math.floor(dpi / 100));
  const module = layout.includes('m')
    ? Math.floor(numberOf(parameter('m'), 0, 0, 100)) || usualModule
    : bars.module;
  const hasCaption = /[fg]/.test(layout) && flagOf(parameter('f'), true);
  const [type, height] = (command.name === '^BR' && DATABAR_TYPES[numberOf(parameters[1], 1) - 1]) || [];
  return {
    command,
    parameters,
    dialect,
    symbology: type ?? symbology,
    module,
    // A wide element is a whole number of dots.
    ratio: Math.floor(bars.module * bars.ratio) / bars.module,
    height: height ? height * module : numberOf(parameter('h'), 0) * unit || bars.height,
    rowHeight: numberOf(parameter('r'), 0) * unit || undefined,
    captionAt: hasCaption ? (flagOf(parameter('g'), false) ? 'above' : 'below') : undefined,
    addsCheck: command.name === '^BL' || flagOf(parameter('e'), false),
  };
}
