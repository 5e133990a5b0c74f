import { invalidInput, quote } from '../../../errors';
import { fillPlaces, misplaced, parameter, type Place, refuse, type Values } from './places';

const DEFAULT_INDICATOR = '_';
/** All but printable ASCII, the two command prefixes, and the `!` that begins `!PTX_SETUP`. */
const UNSAFE = /[^ -}]|[!^]/gu;

/** What the commands since the last `^FS` mean for the field's data. */
interface FieldFormat {
  hexIndicator?: string;
  /** A character that the field's type reads as an instruction, even when it is written in hex. */
  reserved?: string;
}

function hex(text: string, indicator: string): string {
  return Buffer.from(text)
    .toString('hex')
    .toUpperCase()
    .replace(/../g, (byte) => indicator + byte);
}

function follow(format: FieldFormat, name: string, parameters: string): FieldFormat {
  if (name === '^FS' || name === '^XA' || name === '^XZ') return {};
  if (name === '^FH') return { ...format, hexIndicator: parameters.trim()[0] ?? DEFAULT_INDICATOR };
  if (name === '^BC') return { ...format, reserved: '>' };
  if (name === '^FB') return { ...format, reserved: '\\' };
  if (name === '^BX') return { ...format, reserved: parameters.split(',')[6]?.trim()[0] ?? '~' };
  return format;
}

function fillField(command: string, values: Values, { hexIndicator, reserved }: FieldFormat): string {
  const checked = (place: Place): string => {
    if (reserved !== undefined && place.value.includes(reserved)) {
      throw refuse(
        place,
        `must not contain ${quote(reserved)}, which this kind of field reads as an instruction`,
      );
    }
    return place.value;
  };
  const valuesAlone = fillPlaces(command, values, checked, () => '');
  if (hexIndicator === undefined && valuesAlone.search(UNSAFE) < 0)
    return fillPlaces(command, values, checked);
  const indicator = hexIndicator ?? DEFAULT_INDICATOR;
  const escapeIndicator = (text: string): string =>
    text.replaceAll(indicator, () => hex(indicator, indicator));
  const escape = ({ value }: Place): string =>
    value
      .split(indicator)
      .map((part) => part.replace(UNSAFE, (character) => hex(character, indicator)))
      .join(hex(indicator, indicator));
  if (hexIndicator !== undefined) return fillPlaces(command, values, escape);
  // The template's own underscores were not written for ^FH.
  return `^FH${fillPlaces(command, values, escape, escapeIndicator)}`;
}

export function fillZpl(template: string, values: Values): string {
  if (/[~^]C[CT]/i.test(template)) {
    throw invalidInput(
      'template changes a command prefix (^CC or ^CT), so its values cannot be escaped. Remove that command.',
    );
  }
  let format: FieldFormat = {};
  // Data runs on to the next ^, since a Data Matrix field may hold ~1.
  const commands = template.match(/\^F[DV][^^]*|[~^][^~^]*|[^~^]+/gi) ?? [];
  const filled = commands.map((command) => {
    const name = command.slice(0, 3).toUpperCase();
    if (name === '^FD' || name === '^FV') return fillField(command, values, format);
    const text = fillPlaces(command, values, (place) => {
      if (!/^[~^][^{\s]{2}/.test(place.before) || name === '^FH') throw misplaced(place);
      return parameter(place);
    });
    format = follow(format, name, text.slice(3));
    return text;
  });
  return filled.join('');
}
