import { quote } from '../../../errors';
import { fillPlaces, misplaced, parameter, type Place, refuse, type Values } from './places';

/** GS separates the fields of a GS1 code, and is no command. */
const CONTROL = /[\x00-\x1c\x1e\x1f\x7f]/;

/** The delimiter that is open at a place: the first character of a parameter, if it comes again after the place. */
function delimiterAround({ before, after }: Place): string | undefined {
  const rest = after.replace(/\{\{.*?\}\}/g, '');
  const text = before.trimStart().replace(/\{\{.*?\}\}/g, '\0');
  for (let at = 0; at < text.length; at = text.indexOf(';', at) + 1 || text.length) {
    const first = text.charAt(at);
    // A letter or digit may be a delimiter too, but then only the end of the line shows it.
    const mayDelimit = /[\w.+-]/.test(first) ? rest.trimEnd().endsWith(first) : !/[\s~^/;\0]/.test(first);
    if (!mayDelimit) continue;
    const closing = text.indexOf(first, at + 1);
    if (closing < 0 && rest.includes(first) && !/^[\w.+-][^;]*;/.test(text.slice(at))) return first;
    if (closing >= 0 && !/[\w.+-]/.test(first)) at = closing;
  }
  return undefined;
}

function checkText(place: Place, prefix: string, delimiter?: string): string {
  const { value } = place;
  if (/[\r\n]/.test(value))
    throw refuse(place, 'must not contain a line break, which would end the PGL command');
  if (CONTROL.test(value)) throw refuse(place, 'must not contain a control character');
  for (const forbidden of new Set(['~', prefix])) {
    if (value.includes(forbidden))
      throw refuse(place, `must not contain ${quote(forbidden)}, which begins a PGL command`);
  }
  if (delimiter !== undefined && value.includes(delimiter)) {
    throw refuse(
      place,
      `must not contain ${quote(delimiter)}, the template's delimiter around it. Choose another delimiter there`,
    );
  }
  if (/!PT[XR]_SETUP/i.test(value))
    throw refuse(place, 'must not contain !PTX_SETUP, which begins a printer command');
  return value;
}

export function fillPgl(template: string, values: Values): string {
  // A template in no known language may reach a printer that reads ZPL.
  const prefix = /^\s*([~^])(?:CREATE|EXECUTE|NORMAL)/m.exec(template)?.[1] ?? '^';
  let inBlock = false;
  const filled = template.split(/(?<=\n|\r(?!\n))/).map((line) => {
    if (/^\s*([~^]CREATE|!PTX_SETUP)/.test(line)) inBlock = true;
    else if (/^\s*(PTX_)?END\s*$/.test(line)) inBlock = false;
    return fillPlaces(line, values, (place) => {
      const delimiter = delimiterAround(place);
      const isCommand = inBlock || /[~^]/.test(place.before);
      if (delimiter !== undefined || !isCommand) return checkText(place, prefix, delimiter);
      if (!/;[^~^]*$/.test(place.before)) throw misplaced(place);
      return parameter(place);
    });
  });
  return filled.join('');
}
