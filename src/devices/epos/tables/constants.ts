export const TRANSPORTS = ['tcp', 'tls', 'http', 'https'] as const;
export type EposTransport = (typeof TRANSPORTS)[number];

export const EPOS_PORTS: Readonly<Record<EposTransport, number>> = {
  tcp: 8009,
  tls: 8143,
  http: 80,
  https: 443,
};

export const isSecure = (transport: EposTransport): boolean => transport === 'tls' || transport === 'https';
export const isHttp = (transport: EposTransport): boolean => transport === 'http' || transport === 'https';

export const PRINT_NAMESPACE = 'http://www.epson-pos.com/schemas/2011/03/epos-print';
export const DISPLAY_NAMESPACE = 'http://www.epson-pos.com/schemas/2012/09/epos-display';
export const SOAP_NAMESPACE = 'http://schemas.xmlsoap.org/soap/envelope/';
export const PRINT_PATH = '/cgi-bin/epos/service.cgi';
export const DISPLAY_PATH = '/cgi-bin/eposDisp/service.cgi';

export const LOCAL_PRINTER = 'local_printer';
export const LOCAL_DISPLAY = 'local_display';

/** The device types, each with its usual id if it has one. */
export const DEVICE_TYPES: ReadonlyMap<string, string | undefined> = new Map([
  ['type_scanner', 'local_scanner'],
  ['type_keyboard', undefined],
  ['type_simple_serial', 'local_serial'],
  ['type_printer', LOCAL_PRINTER],
  ['type_display', LOCAL_DISPLAY],
  ['type_poskeyboard', undefined],
  ['type_msr', undefined],
  ['type_hybrid_printer', undefined],
  ['type_dt', 'local_dt'],
  ['type_storage', 'local_TSE'],
  ['type_other_peripheral', undefined],
  ['type_otherperipheral', undefined],
]);

/** The source of all events from communication boxes. */
export const COMMBOX = 'commbox';
export const MAX_BOX_MESSAGE_BYTES = 1024;

/** In dots. The narrower of the two widths of 80 mm paper, so that what passes the checks fits both. */
export const DEFAULT_PAPER_WIDTH = 512;
/** The largest job that any model takes. */
export const MAX_JOB_BYTES = 4 * 1024 * 1024;
export const JOB_ID = /^[\w.-]{1,30}$/;

export const DISPLAY_COLUMNS = 20;
export const DISPLAY_ROWS = 2;

/** What may lie between the marks of a batch, upright or rotated. A dot of `gray16` takes the room of four. */
export const BATCH_LIMITS = { lines: 80, dots: 2400, grayDots: 600, textHeight: 2 } as const;
