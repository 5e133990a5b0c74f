import type { Label as Drawn, Print } from '../../../labels/model';
import { scanned, SYMBOLOGIES } from '../../../labels/symbologies';
import { decodeBytes } from '../../../xml';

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

export interface Label {
  readonly texts: string[];
  readonly barcodes: Barcode[];
  readonly tags: Tag[];
}

/** What the print data asks of the engine, in order. */
export type Step =
  | { readonly kind: 'jobStart' | 'jobEnd'; readonly id: string }
  | { readonly kind: 'label'; readonly print: Print; copies: number }
  | { readonly kind: 'error'; readonly error: number }
  | { readonly kind: 'protocol'; readonly protocol: string };

/** What can be read, scanned and read by radio. */
export function contentOf({ marks }: Drawn): Label {
  const label: Label = { texts: [], barcodes: [], tags: [] };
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
