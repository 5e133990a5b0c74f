/**
 * What the tags and barcodes say of each label. Whether those are reported before their label or after it is not
 * known, but what lies between two labels' reports belongs to one label either way.
 */
import type { OdvReport } from './odv';
import type { RfidReport } from './rfid';

export interface LabelChecks {
  readonly tags: RfidReport[];
  readonly barcodes: OdvReport[];
}

export interface TagRetries {
  /** The voided labels whose tag data the printer says that it wrote to a later one. */
  proven: number;
  /** The first failure that has no such proof, and the first that nothing at all has followed up. */
  unproven?: RfidReport;
  lost?: RfidReport;
}

const kindOf = ({ operation, fieldType }: RfidReport): string => JSON.stringify([operation, fieldType]);
const dataOf = (tag: RfidReport): string => `${kindOf(tag)}=${tag.data}`;
const codeOf = ({ symbology, text }: OdvReport): string => JSON.stringify([symbology, text]);
const retriesOf = ({ retries }: RfidReport): number => (typeof retries === 'number' ? retries : 0);
/** A failed read has no data to compare, and a failed write may have none. */
const isBlank = ({ operation, data }: RfidReport): boolean => operation === 'read' || /^0*$/.test(data);

export function describeTag({ data }: RfidReport): string {
  return `an RFID tag failed${data && ` (data ${data.slice(0, 64)})`}`;
}

/** The failures that no further try on the same label has mended. */
function failedTags({ tags }: LabelChecks): RfidReport[] {
  const later = new Set<string>();
  return tags
    .toReversed()
    .filter((tag) => {
      const kind = kindOf(tag);
      if (tag.failure) return !later.has(dataOf(tag)) && !(isBlank(tag) && later.has(kind));
      later.add(dataOf(tag));
      if (tag.operation === 'read' || retriesOf(tag) > 0) later.add(kind);
      return false;
    })
    .reverse();
}

/** Only a verifier that rescans reads a barcode twice. On any other, a second report is of a second barcode. */
function failedBarcode({ barcodes }: LabelChecks, rescans: boolean): OdvReport | undefined {
  if (!rescans) return barcodes.find(({ failure }) => failure);
  const unmended = new Map<string, OdvReport>();
  const known = new Set<string>();
  for (const barcode of barcodes) {
    const code = barcode.text ? codeOf(barcode) : '';
    if (barcode.failure) unmended.set(code, barcode);
    else unmended.delete(code);
    // A code that shows up only now is the one that could not be read.
    if (!barcode.failure && !known.has(code)) unmended.delete('');
    known.add(code);
  }
  return [...unmended.values()][0];
}

/** Why each bad label was bad. */
export function findSpoilt(labels: readonly LabelChecks[], rescans: boolean): string[] {
  return labels.flatMap((label) => {
    const [[tag], barcode] = [failedTags(label), failedBarcode(label, rescans)];
    if (tag) return describeTag(tag);
    return barcode
      ? `a barcode failed verification${barcode.reason ? ` (${barcode.reason.slice(0, 120)})` : ''}`
      : [];
  });
}

/** Whether each barcode that failed with its text was read well afterwards. */
export function wereReadAgain(barcodes: readonly OdvReport[]): boolean {
  const owed = new Set<string | null>();
  for (const { failure, text } of barcodes) {
    if (failure && text) owed.add(text);
    else owed.delete(text);
  }
  return owed.size === 0;
}

/** `retries` counts the tags that were voided for one tag's data, and none that came before those. */
export function followTags(labels: readonly LabelChecks[]): TagRetries {
  const found: TagRetries = { proven: 0 };
  /** Of the next good label: the most retries by kind, and by kind and data. */
  let next = new Map<string, number>();
  let voidedSince = 0;
  for (const label of labels.toReversed()) {
    const failures = failedTags(label);
    if (failures.length === 0) {
      if (label.tags.length > 0) [next, voidedSince] = [retriesIn(label), 0];
      continue;
    }
    voidedSince++;
    const covers = (key: string): boolean => (next.get(key) ?? 0) >= voidedSince;
    const unproven = failures.find((tag) => !covers(isBlank(tag) ? kindOf(tag) : dataOf(tag)));
    if (unproven) found.unproven = unproven;
    else found.proven++;
    found.lost = failures.find((tag) => !covers(kindOf(tag)) && !next.has(dataOf(tag))) ?? found.lost;
  }
  return found;
}

function retriesIn({ tags }: LabelChecks): Map<string, number> {
  const most = new Map<string, number>();
  const note = (key: string, retries: number): unknown =>
    most.set(key, Math.max(most.get(key) ?? 0, retries));
  for (const tag of tags) {
    note(kindOf(tag), retriesOf(tag));
    // Where retries are not told, the same data is the proof.
    note(dataOf(tag), typeof tag.retries === 'number' ? tag.retries : Infinity);
  }
  return most;
}
