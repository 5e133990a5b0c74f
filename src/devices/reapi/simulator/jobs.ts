/** The job files that the simulated coder is delivered with. */

export const CONTENT_TYPES = ['Static', 'Variable', 'Choice', 'Counter', 'ContentBuffer'] as const;
export type ContentType = (typeof CONTENT_TYPES)[number];

export interface ObjectDefinition {
  readonly group: string;
  readonly name: string;
  /** `Text`, `Counter` or a barcode. `EAN13` cannot render anything but 12 or 13 digits. */
  readonly type: string;
  readonly contents: readonly (readonly [name: string, type: ContentType, initial?: string])[];
}

export interface JobDefinition {
  readonly objects: readonly ObjectDefinition[];
  /** Each value of a variable is printed once; without a new one the next product goes unmarked. */
  readonly singlePrint?: boolean;
}

function text(group: string, name: string, initial: string): ObjectDefinition {
  return { group, name, type: 'Text', contents: [['text_1', 'Variable', initial]] };
}

function productLabel(group: string): ObjectDefinition[] {
  return [
    text(group, 'article', '803.123.0035'),
    text(group, 'batch', 'L0000'),
    { group, name: 'serial', type: 'Counter', contents: [['counter_1', 'Counter', '1']] },
    {
      group,
      name: 'qr',
      type: 'QRCode',
      contents: [
        ['text_1', 'Static', ''],
        ['text_2', 'Variable', 'https://example.com'],
      ],
    },
  ];
}

export const DELIVERED_JOBS: ReadonlyMap<string, JobDefinition> = new Map([
  ['demojob_1ph.job', { objects: productLabel('1') }],
  [
    'demojob_2ph.job',
    {
      objects: [
        ...productLabel('Front'),
        text('Top', 'bestbefore', '2030-01-01'),
        { group: 'Top', name: 'ean', type: 'EAN13', contents: [['text_1', 'Variable', '400638133393']] },
      ],
    },
  ],
  [
    'serial_buffer.job',
    {
      objects: [
        text('1', 'batch', 'L0000'),
        { group: '1', name: 'serialno', type: 'GS1DataMatrix', contents: [['queue', 'ContentBuffer']] },
      ],
    },
  ],
  ['single_print.job', { singlePrint: true, objects: [text('1', 'serialno', '')] }],
]);
