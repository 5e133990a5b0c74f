import type { Translate } from './types';

/** A status is made of known phrases, numbers, and a device's own words, which stay as they are. */
export function translateStatus(translate: Translate, text: string): string {
  return text.replace(/(?<=^|: |\(|\d, )[a-z]+(?:,? [a-z]+)*(?=$|: |\)| [(\d]| \w+_)/g, (phrase) =>
    translate(`status.${phrase}`, { defaultValue: phrase }),
  );
}

/**
 * The editor looks a whole status text up in the node's catalogue, with itself as the default. Statuses are sent in
 * English and not as keys, since flows read them too.
 */
export function translateStatuses(type: string): void {
  const definition = RED.nodes.getType(type);
  const translate = definition._;
  definition._ = (key, values) =>
    values?.defaultValue === key ? translateStatus(translate, key) : translate(key, values);
}
