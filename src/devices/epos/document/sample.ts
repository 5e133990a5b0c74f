/** The values of a template's preview. */
import { isPlainObject, show } from '../../../actions/check';
import { hasCode, invalidInput, messageOf } from '../../../errors';
import { valueOf, type Values } from '../../../labels/places';
import type { Lookup } from './filled';

function readSample(sample: unknown): Values {
  let values: unknown = sample ?? {};
  try {
    if (typeof sample === 'string') values = JSON.parse(sample);
  } catch (error) {
    throw invalidInput(`the sample is not valid JSON (${messageOf(error)}).`);
  }
  if (isPlainObject(values)) return values;
  throw invalidInput(`the sample must be an object of values; it is ${show(values)}.`);
}

/** `sample` is an object, or its JSON. Nothing is found for a place that it lacks. */
export function sampleLookup(sample: unknown): Lookup {
  const values = readSample(sample);
  return (place) => {
    try {
      return valueOf(values, place);
    } catch (error) {
      if (hasCode(error, 'INVALID_INPUT') && error.message.startsWith(`${place.field} is missing`))
        return undefined;
      throw error;
    }
  };
}
