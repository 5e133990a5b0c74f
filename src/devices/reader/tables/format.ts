/** How one reader is set up: its preset, with the settings that differ from it. */
import * as v from 'valibot';
import type { CheckedInput, InputOf } from '../../../actions/action';
import { check } from '../../../actions/check';
import { choice, wholeNumber, withControl } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { GS } from '../../../gs1';
import { MAX_WAIT_MS } from '../../../link/options';
import { asTyped, readBytes, showBytes } from './notation';
import { PRESET_NAMES, type PresetName, PRESETS } from './presets';

const MAX_SETTING_LENGTH = 200;
/** Turns off what the preset has. */
const NONE = 'none';

const bytesField = v.optional(
  withControl(
    v.pipe(
      v.string('must be text'),
      v.maxLength(MAX_SETTING_LENGTH, `must have at most ${MAX_SETTING_LENGTH} characters`),
    ),
    { kind: 'text' },
  ),
);

export const presetField = v.optional(choice(PRESET_NAMES), 'generic');

export const formatFields = {
  start: bytesField,
  end: bytesField,
  noRead: bytesField,
  layout: bytesField,
  separator: bytesField,
  gs: bytesField,
  heartbeatText: bytesField,
  ignore: bytesField,
  pause: v.optional(wholeNumber(0, 10_000)),
  trigger: bytesField,
  triggerEnd: bytesField,
  readTime: v.optional(wholeNumber(1, MAX_WAIT_MS), 1000),
};

const allFields = { preset: presetField, ...formatFields };
export type FormatOptions = InputOf<typeof allFields>;

/** The fields of one result. `texts` stand before, between and behind them. */
export interface Layout {
  readonly names: readonly string[];
  readonly texts: readonly string[];
}

/** All texts are bytes, and empty where the reader has none. */
export interface Format {
  readonly preset: PresetName;
  readonly start: string;
  /** Empty for lines. */
  readonly end: string;
  readonly noRead: string;
  readonly layout: Layout;
  readonly separator: string;
  /** It is only the make's usual one, so it does not split plain text. */
  readonly isSeparatorAssumed: boolean;
  readonly gs: string;
  readonly heartbeatText: string;
  readonly ignore: readonly string[];
  readonly pause: number;
  readonly trigger: string;
  readonly triggerEnd: string;
  readonly readTime: number;
}

function readLayout(text: string): Layout {
  const parts = text.split(/\{\{?(\w+)\}?\}/);
  const names = parts.filter((_, at) => at % 2 === 1);
  const texts = parts.filter((_, at) => at % 2 === 0).map(readBytes);
  if (!names.includes('code')) throw invalidInput('layout must have {code}, as in {code}:{grade}.');
  if (new Set(names).size < names.length) throw invalidInput('layout has a field twice.');
  if (texts.slice(1, -1).includes('')) throw invalidInput('layout has two fields with nothing between them.');
  return { names, texts };
}

function refuseClashes({ start, end, separator, layout, noRead, heartbeatText, ignore, gs }: Format): void {
  if (start !== '' && start === end) throw invalidInput('start and end are the same. Leave start empty.');
  const within = { separator, layout: layout.texts.join(''), noRead, heartbeatText, gs };
  for (const [name, bytes] of Object.entries(within))
    if (end === '' ? /[\r\n]/.test(bytes) : bytes.includes(end))
      throw invalidInput(
        `${name} holds what ends a frame, so it would never arrive. Leave that out, or set end.`,
      );
  if (separator !== '' && layout.texts.some((text) => text.includes(separator)))
    throw invalidInput(
      `${showBytes(separator)} separates both codes and fields. Give the reader another for codes, such as <TAB>.`,
    );
  if (noRead !== '' && (noRead === heartbeatText || ignore.some((beginning) => noRead.startsWith(beginning))))
    throw invalidInput('noRead would be ignored, as a heartbeat or by ignore.');
}

/** Throws `INVALID_INPUT`. */
export function readFormat(options: FormatOptions): Format {
  const given: CheckedInput<typeof allFields> = check(v.object(allFields), options);
  const preset = PRESETS[given.preset];
  const bytes = (text: string | undefined, usual = ''): string =>
    text === NONE ? '' : text ? readBytes(text) : usual;
  const start = bytes(given.start, preset.start);
  const end = bytes(given.end, preset.end);
  const command = (text: string | undefined, usual: string | undefined): string => {
    const typed = bytes(text, usual);
    const isBare = preset.framesCommands && typed !== '' && !/[\x03\r\n]$/.test(typed);
    return isBare ? start + typed + (end || '\r') : typed;
  };
  const layout = readLayout(given.layout || '{code}');
  const isFree = (usual = ''): boolean => !layout.texts.some((text) => text.includes(usual));
  const format: Format = {
    ...{ preset: given.preset, start, end, layout, readTime: given.readTime },
    noRead: bytes(given.noRead, preset.noRead),
    separator: bytes(given.separator, isFree(preset.separator) ? preset.separator : ''),
    isSeparatorAssumed: !given.separator,
    // Whoever enters <GS> here means a reader that spells it out.
    gs: bytes(given.gs) === GS && given.gs !== GS ? asTyped(given.gs ?? '') : bytes(given.gs),
    heartbeatText: bytes(given.heartbeatText),
    ignore: (given.ignore ?? '')
      .split(' | ')
      .map((text) => bytes(text))
      .filter(Boolean),
    pause: given.pause ?? (end === '' ? (preset.pause ?? 0) : 0),
    trigger: command(given.trigger, preset.trigger),
    triggerEnd: command(given.triggerEnd, given.trigger === NONE ? '' : preset.triggerEnd),
  };
  refuseClashes(format);
  return format;
}
