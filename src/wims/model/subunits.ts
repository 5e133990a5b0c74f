/** Subunits.xsd, declared once: the types, the checks and both directions of XML come from here. */
import { type InferOutput, optional } from 'valibot';
import * as names from './enumerations';
import {
  boolean,
  dateTime,
  extensions,
  group,
  integer,
  list,
  oneOf,
  orUnreported,
  type Part,
  type Parts,
  text,
  type ValueOf,
  type Extension,
} from './layout';

const id = integer(1, 0xffff);
const longId = integer(1, 0x7fffffff);
const pointer = optional(integer(0, 0xffff));
const smallCount = optional(integer(0, 0xffff));
const count = optional(integer(0, 0xffffffff));
const shortText = optional(text(63));
const longText = optional(text(255));
const basis = optional(oneOf(names.COUNTER_BASES));
const states = list('SubunitState', oneOf(names.SUBUNIT_STATES));
const onOff = optional(oneOf(names.PRESENT_ON_OFF));
const capacityUnit = optional(oneOf(names.CAPACITY_UNIT));
const addressabilityUnit = optional(oneOf(names.ADDRESSABILITY_UNIT));

const level = { currentLevelBasis: basis, currentLevel: count };
const capacity = { maxCapacityBasis: basis, maxCapacity: count };
const media = { security: onOff, mediaSizeName: shortText, mediaType: shortText, mediaInfo: longText };
const mediaRange = { maxMediaSizeName: shortText, minMediaSizeName: shortText };
const nameplate = {
  info: longText,
  name: shortText,
  vendorName: shortText,
  model: shortText,
  version: shortText,
  serialNumber: shortText,
};
const usage = { counterUnit: optional(oneOf(names.COUNTER_UNIT)), lifeCount: count, powerOnCount: count };
const addressability = {
  addressabilityUnit,
  addressabilityBasis: basis,
  feedAddressability: count,
  crossFeedAddressability: count,
};
const margins = {
  marginBasis: basis,
  northMargin: count,
  southMargin: count,
  westMargin: count,
  eastMargin: count,
};
const supplyKind = {
  class: oneOf(names.MARKER_SUPPLY_CLASS),
  type: oneOf(names.MARKER_SUPPLY_TYPE),
  info: longText,
};
const supplyCapacity = { capacityUnit: optional(oneOf(names.MARKER_SUPPLY_CAPACITY_UNIT)), ...capacity };

export interface Subunit<Status, Description> {
  status: Status;
  description?: Description;
  elements?: Extension[];
}

type Extended<Entries extends Parts> = ValueOf<Entries & typeof extensions>;

function subunits<Status extends Parts, Description extends Parts>(
  name: string,
  status: Status,
  description: Description,
  prefix = name,
): Part<Subunit<Extended<Status>, Extended<Description>>[]> {
  return list(
    name,
    group(name, {
      status: group(prefix, { ...status, ...extensions }),
      description: optional(group(prefix, { ...description, ...extensions })),
      ...extensions,
    }),
  );
}

const light = group('ConsoleLight', {
  onTime: count,
  offTime: count,
  color: optional(oneOf(names.CONSOLE_LIGHT_COLOR)),
  info: longText,
});

const consoles = subunits(
  'Console',
  {
    id,
    naturalLanguage: orUnreported(text(63), 'und'),
    disable: orUnreported(boolean, false),
    displayBuffer: list('ConsoleDisplayText', text(255)),
    lights: list('ConsoleLight', light),
  },
  { numberOfDisplayLines: smallCount, numberOfDisplayChars: smallCount },
);

const covers = subunits('Cover', { id, states }, { info: longText });

const mediaInputs = subunits(
  'FinisherSupplyMediaInput',
  { id, states, ...media },
  { type: oneOf(names.INPUT_TRAY_TYPE), info: longText, name: shortText },
);

const finisherSupplies = subunits(
  'FinisherSupply',
  { id, ...level, mediaInputs: optional(mediaInputs) },
  { ...supplyKind, colorName: longText, ...supplyCapacity },
);

const finishers = subunits(
  'Finisher',
  {
    id,
    states,
    presentOnOff: oneOf(names.PRESENT_ON_OFF),
    currentCapacity: count,
    associatedMediaPaths: shortText,
    associatedOutputTrays: shortText,
    supplies: optional(finisherSupplies),
  },
  { type: oneOf(names.FINISHER_TYPE), info: longText, capacityUnit, ...capacity },
);

const inputChannels = subunits(
  'InputChannel',
  {
    id,
    states,
    isAcceptingJobs: orUnreported(boolean, false),
    interfaceId: optional(integer(0, 0x7fffffff)),
    defaultJobControlLanguageId: pointer,
    defaultPageDescriptionLanguageId: pointer,
  },
  { type: oneOf(names.INPUT_CHANNEL_TYPE), protocolVersion: shortText, info: longText, auxInfo: longText },
);

const inputTrays = subunits(
  'InputTray',
  {
    id,
    states,
    ...media,
    ...level,
    mediaLoadTimeoutBasis: basis,
    mediaLoadTimeout: count,
    nextInputTrayIdBasis: optional(oneOf(names.POINTER_BASES)),
    nextInputTrayId: pointer,
  },
  { type: oneOf(names.INPUT_TRAY_TYPE), ...nameplate, capacityUnit, ...capacity },
);

const interfaces = subunits(
  'Interface',
  {
    id: longId,
    highSpeed: orUnreported(boolean, false),
    adminState: orUnreported(oneOf(names.INTERFACE_ADMIN_STATE), 'Up'),
    operState: oneOf(names.INTERFACE_OPER_STATE),
    lastChangeDate: optional(dateTime),
    physicalAddress: longText,
    inOctets: count,
    inUnicastPackets: count,
    inDiscards: count,
    inErrors: count,
    inUnknownProtocols: count,
    outOctets: count,
    outUnicastPackets: count,
    outDiscards: count,
    outErrors: count,
  },
  { type: orUnreported(longId, 1), info: longText, name: longText, maxPacketSize: count, maxSpeed: count },
);

const language = oneOf(names.INTERPRETER_LANGUAGE_FAMILY);

const interpreters = subunits(
  'Interpreter',
  {
    id,
    defaultOrientation: optional(oneOf(names.INTERPRETER_PAGE_ORIENTATION)),
    ...addressability,
    defaultCharsetIn: shortText,
    defaultCharsetOut: shortText,
    isTwoWay: optional(boolean),
  },
  {
    languageFamily: optional(language),
    languageSupported: optional(list('InterpreterLanguage', language)),
    languageLevel: shortText,
    languageVersion: shortText,
    info: longText,
    version: shortText,
  },
);

const markerSupplies = subunits(
  'MarkerSupply',
  { id, colorantId: pointer, ...level },
  { ...supplyKind, ...supplyCapacity },
);

const colorants = subunits(
  'MarkerColorant',
  { id },
  { role: oneOf(names.MARKER_COLORANT_ROLE), info: longText, name: longText, tonality: count },
);

const markers = subunits(
  'Marker',
  {
    id,
    states,
    ...usage,
    ...addressability,
    ...margins,
    supplies: optional(markerSupplies),
    colorants: optional(colorants),
  },
  {
    technology: oneOf(names.MARKER_TECHNOLOGY),
    info: longText,
    processColorants: smallCount,
    spotColorants: smallCount,
  },
);

const mediaPaths = subunits(
  'MediaPath',
  { id, states },
  {
    type: oneOf(names.MEDIA_PATH_TYPE),
    info: longText,
    maxSpeedUnit: optional(oneOf(names.MEDIA_PATH_MAX_SPEED_UNIT)),
    maxSpeed: count,
    ...mediaRange,
  },
);

const outputTrays = subunits(
  'OutputTray',
  {
    id,
    states,
    security: onOff,
    remainingCapacityBasis: basis,
    remainingCapacity: count,
    stackingOrder: optional(oneOf(names.OUTPUT_TRAY_STACKING_ORDER)),
    pageDeliveryOrientation: optional(oneOf(names.OUTPUT_TRAY_PAGE_DELIVERY_ORIENTATION)),
    bursting: onOff,
    decollating: onOff,
    pageCollated: onOff,
    offsetStacking: onOff,
  },
  { type: oneOf(names.OUTPUT_TRAY_TYPE), ...nameplate, capacityUnit, ...capacity, ...mediaRange },
);

const scanners = subunits(
  'Scanner',
  { id, states, ...usage, ...addressability, ...margins },
  { info: longText, colorPlanes: count, bitsPerPixel: count },
);

const vendorSubunits = subunits('VendorSubunit', { id, states, ...usage }, { info: longText }, 'Subunit');

export const SUBUNITS = group('', {
  consoles: optional(consoles),
  covers: optional(covers),
  finishers: optional(finishers),
  inputChannels: optional(inputChannels),
  inputTrays: optional(inputTrays),
  interfaces: optional(interfaces),
  interpreters: optional(interpreters),
  markers: optional(markers),
  mediaPaths: optional(mediaPaths),
  outputTrays: optional(outputTrays),
  scanners: optional(scanners),
  vendorSubunits: optional(vendorSubunits),
});

/** Each reference holds one of these ids. */
export const SUBUNIT_REFERENCES = list(
  'SubunitReference',
  group('', {
    consoleId: optional(id),
    coverId: optional(id),
    inputChannelId: optional(id),
    inputTrayId: optional(id),
    interfaceId: optional(longId),
    interpreterId: optional(id),
    markerId: optional(id),
    mediaPathId: optional(id),
    outputTrayId: optional(id),
    scannerId: optional(id),
    subunitId: optional(id),
  }),
);

export type Subunits = InferOutput<typeof SUBUNITS>;
export type SubunitKind = keyof Subunits;
/** One subunit of a kind, as in `SubunitOf<'markers'>`. */
export type SubunitOf<Kind extends SubunitKind> = NonNullable<Subunits[Kind]>[number];
export type MarkerSupply = InferOutput<typeof markerSupplies>[number];
export type FinisherSupply = InferOutput<typeof finisherSupplies>[number];
export type SubunitReference = InferOutput<typeof SUBUNIT_REFERENCES>[number];
