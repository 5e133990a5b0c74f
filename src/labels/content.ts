/** What a simulator records of a label. */
import type { Marking } from '../family/simulator';
import { decodeBytes } from '../xml';
import type { Label } from './model';
import { scanned, SYMBOLOGIES } from './symbologies';

export interface Barcode {
  readonly symbology: string;
  /** As a scanner reads it. */
  readonly data: string;
}

export interface Tag {
  readonly fieldType: string;
  /** Hexadecimal. */
  readonly data: string;
}

export interface Content {
  readonly texts: string[];
  readonly barcodes: Barcode[];
  readonly tags: Tag[];
}

/** What can be read, scanned and read by radio. */
export function contentOf({ marks }: Label): Content {
  const label: Content = { texts: [], barcodes: [], tags: [] };
  for (const mark of marks) {
    if (mark.kind === 'text') label.texts.push(mark.text);
    else if (mark.kind === 'tag') label.tags.push({ fieldType: mark.bank, data: mark.data });
    else if (mark.kind === 'barcode' && mark.content !== '' && !mark.isCut) {
      const data = decodeBytes(Buffer.from(scanned(mark.content), 'latin1'));
      label.barcodes.push({ symbology: SYMBOLOGIES[mark.symbology].name, data });
    }
  }
  return label;
}

/** As names and values, for the sidebar. */
export function rowsOf(
  label: (Content & { readonly voided: boolean }) | undefined,
): (readonly [string, string])[] {
  return [
    ...(label?.voided ? [['', 'VOID'] as const] : []),
    ...(label?.texts ?? []).map((text) => ['', text] as const),
    ...(label?.barcodes ?? []).map(({ symbology, data }) => [symbology, data] as const),
    ...(label?.tags ?? []).map(({ fieldType, data }) => [fieldType, data] as const),
  ];
}

/** What a camera finds on it: its barcodes by their numbers, matrix codes first. An overstruck label has none. */
export function markingsOn({ barcodes, voided }: Content & { readonly voided: boolean }): Marking[] {
  const isMatrix = ({ symbology }: Barcode): boolean =>
    Object.values(SYMBOLOGIES).some((rules) => rules.name === symbology && rules.isMatrix);
  return (voided ? [] : barcodes)
    .map((barcode, at) => ({ name: String(at + 1), data: barcode.data, rank: Number(!isMatrix(barcode)) }))
    .sort((one, other) => one.rank - other.rank);
}
