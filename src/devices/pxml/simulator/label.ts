export interface Barcode {
  readonly symbology: string;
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
  | { readonly kind: 'label'; readonly label: Label; copies: number }
  | { readonly kind: 'error'; readonly error: number }
  | { readonly kind: 'protocol'; readonly protocol: string };

export function blankLabel(): Label {
  return { texts: [], barcodes: [], tags: [] };
}

export function isHex(data: string): boolean {
  return /^([\dA-F]{2})+$/i.test(data);
}
