import type { Condition } from '../device-client';
import { type Happening, LEVELS, type Open } from './entry';
import { shorten } from './wording';

/** What a device has said of its faults. An empty list says that there is none; an absent one says nothing. */
export interface Sighting {
  /** For a device whose parts report separately, so that the word of one ends no fault of another. */
  readonly part?: string;
  readonly error?: readonly string[];
  readonly warning?: readonly string[];
}

const MAX_TEXTS = 10;
const MAX_TEXT_LENGTH = 120;

/** An error hides the warnings, so it says nothing of them. */
export function sightingOf({ level, text }: Condition): Sighting {
  return level === 'error' ? { error: [text] } : { error: [], warning: level === 'warning' ? [text] : [] };
}

/**
 * Brings the open faults up to date, and returns what has begun and ended. A fault lasts until none of its level
 * is left: a device names only its worst, so other words do not prove that the earlier one is gone.
 */
export function followFaults(faults: Open['faults'], sighting: Sighting, now: number): Happening[] {
  const { part } = sighting;
  const news: Happening[] = [];
  for (const level of LEVELS) {
    const texts = sighting[level];
    let fault = faults.find((one) => one.part === part && one.level === level);
    if (fault && texts?.length === 0) {
      faults.splice(faults.indexOf(fault), 1);
      const durationMs = Math.max(0, now - fault.since);
      news.push({ kind: 'faultEnd', level, text: shorten(fault.texts.join('; ')), durationMs });
    }
    for (const text of texts?.slice(0, MAX_TEXTS - 1).map((one) => shorten(one, MAX_TEXT_LENGTH)) ?? []) {
      if (!fault) faults.push((fault = { part, level, since: now, texts: [] }));
      if (fault.texts.some((known) => known.toLowerCase() === text.toLowerCase())) continue;
      // The first stays, since the duration counts from it.
      if (fault.texts.push(text) > MAX_TEXTS) fault.texts.splice(1, 1);
      news.push({ kind: 'fault', level, text });
    }
  }
  return news;
}
