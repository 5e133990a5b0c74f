/** The schema's enumerations. Each name stands under the number that SNMP gives it. */

const OPEN = { 1: 'Other', 2: 'Unknown' } as const;

export const SUBUNIT_STATES = [
  'AvailableAndIdle',
  'AvailableAndStandby',
  'AvailableAndActive',
  'AvailableAndBusy',
  'UnavailableAndOnRequest',
  'UnavailableAndBroken',
  'Unknown',
  'WarningAlerts',
  'CriticalAlerts',
  'Online',
  'Offline',
  'Transitioning',
] as const;
export type SubunitState = (typeof SUBUNIT_STATES)[number];

export const COUNTER_BASES = ['Other', 'Unknown', 'Actual', 'AtLeastOne'] as const;
export type CounterBasis = (typeof COUNTER_BASES)[number];

export const POINTER_BASES = ['Other', 'Unknown', 'Actual', 'NotSupported'] as const;

export const ADDRESSABILITY_UNIT = { ...OPEN, 3: 'TenThousandthsOfInches', 4: 'Micrometers' } as const;

export const CAPACITY_UNIT = {
  ...OPEN,
  3: 'TenThousandthsOfInches',
  4: 'Micrometers',
  8: 'Sheets',
  16: 'Feet',
  17: 'Meters',
  18: 'Items',
  19: 'Percent',
} as const;

export const COUNTER_UNIT = {
  ...OPEN,
  3: 'TenThousandthsOfInches',
  4: 'Micrometers',
  5: 'Characters',
  6: 'Lines',
  7: 'Impressions',
  8: 'Sheets',
  9: 'DotRow',
  11: 'Hours',
  16: 'Feet',
  17: 'Meters',
} as const;

export const PRESENT_ON_OFF = { ...OPEN, 3: 'On', 4: 'Off', 5: 'NotPresent' } as const;

export const CONSOLE_LIGHT_COLOR = {
  ...OPEN,
  3: 'White',
  4: 'Red',
  5: 'Green',
  6: 'Blue',
  7: 'Cyan',
  8: 'Magenta',
  9: 'Yellow',
  10: 'Orange',
} as const;

export const FINISHER_TYPE = {
  ...OPEN,
  3: 'Stitcher',
  4: 'Folder',
  5: 'Binder',
  6: 'Trimmer',
  7: 'DieCutter',
  8: 'Puncher',
  9: 'Perforater',
  10: 'Slitter',
  11: 'SeparationCutter',
  12: 'Imprinter',
  13: 'Wrapper',
  14: 'Bander',
  15: 'MakeEnvelope',
  16: 'Stacker',
  17: 'SheetRotator',
  18: 'Inserter',
} as const;

export const INPUT_CHANNEL_TYPE = {
  ...OPEN,
  3: 'SerialPort',
  4: 'ParallelPort',
  5: 'IEEE1284Port',
  6: 'SCSIPort',
  7: 'AppleTalkPAP',
  8: 'LPDServer',
  9: 'NetwareRPrinter',
  10: 'NetwarePServer',
  11: 'Port9100',
  12: 'AppSocket',
  13: 'FTP',
  14: 'TFTP',
  15: 'DLCLLCPort',
  16: 'IBM3270',
  17: 'IBM5250',
  18: 'Fax',
  19: 'IEEE1394',
  20: 'Transport1',
  21: 'CPAP',
  22: 'DCERemoteProcCall',
  23: 'ONCRemoteProcCall',
  24: 'OLE',
  25: 'NamedPipe',
  26: 'PCPrint',
  27: 'ServerMessageBlock',
  28: 'DPMF',
  29: 'DLLAPI',
  30: 'VxDAPI',
  31: 'SystemObjectManager',
  32: 'DECLAT',
  33: 'NPAP',
  34: 'USB',
  35: 'IRDA',
  36: 'PrintXChange',
  37: 'PortTCP',
  38: 'BidirPortTCP',
  39: 'UNPP',
  40: 'AppleTalkADSP',
  41: 'PortSPX',
  42: 'PortHTTP',
  43: 'NDPS',
  44: 'IPP',
  45: 'SMTP',
} as const;

export const INPUT_TRAY_TYPE = {
  ...OPEN,
  3: 'SheetFeedAutoRemovableTray',
  4: 'SheetFeedAutoNonRemovableTray',
  5: 'SheetFeedManual',
  6: 'ContinuousRoll',
  7: 'ContinuousFanFold',
} as const;

export const INTERFACE_ADMIN_STATE = { 1: 'Up', 2: 'Down', 3: 'Testing' } as const;

export const INTERFACE_OPER_STATE = {
  1: 'Up',
  2: 'Down',
  3: 'Testing',
  4: 'Unknown',
  5: 'Dormant',
  6: 'NotPresent',
  7: 'LowerLayerDown',
} as const;

export const INTERPRETER_LANGUAGE_FAMILY = {
  ...OPEN,
  3: 'LangPCL',
  4: 'LangHPGL',
  5: 'LangPJL',
  6: 'LangPS',
  7: 'LangIPDS',
  8: 'LangPPDS',
  9: 'LangEscapeP',
  10: 'LangEpson',
  11: 'LangDDIF',
  12: 'LangInterpress',
  13: 'LangISO6429',
  14: 'LangLineData',
  15: 'LangMODCA',
  16: 'LangREGIS',
  17: 'LangSCS',
  18: 'LangSPDL',
  19: 'LangTEK4014',
  20: 'LangPDS',
  21: 'LangIGP',
  22: 'LangCodeV',
  23: 'LangDSCDSE',
  24: 'LangWPS',
  25: 'LangLN03',
  26: 'LangCCITT',
  27: 'LangQUIC',
  28: 'LangCPAP',
  29: 'LangDecPPL',
  30: 'LangSimpleText',
  31: 'LangNPAP',
  32: 'LangDOC',
  33: 'LangimPress',
  34: 'LangPinwriter',
  35: 'LangNPDL',
  36: 'LangNEC201PL',
  37: 'LangAutomatic',
  38: 'LangPages',
  39: 'LangLIPS',
  40: 'LangTIFF',
  41: 'LangDiagnostic',
  42: 'LangPSPrinter',
  43: 'LangCaPSL',
  44: 'LangEXCL',
  45: 'LangLCDS',
  46: 'LangXES',
  47: 'LangPCLXL',
  48: 'LangART',
  49: 'LangTIPSI',
  50: 'LangPrescribe',
  51: 'LangLinePrinter',
  52: 'LangIDP',
  53: 'LangXJCL',
  54: 'LangPDF',
  55: 'LangRPDL',
  56: 'LangIntermecIPL',
  57: 'LangUBIFingerprint',
  58: 'LangUBIDirectProtocol',
  59: 'LangFujitsu',
  60: 'LangCGM',
  61: 'LangJPEG',
  62: 'LangCALS1',
  63: 'LangCALS2',
  64: 'LangNIRS',
  65: 'LangC4',
} as const;

export const INTERPRETER_PAGE_ORIENTATION = { ...OPEN, 3: 'Portrait', 4: 'Landscape' } as const;

export const MARKER_TECHNOLOGY = {
  ...OPEN,
  3: 'ElectrophotographicLED',
  4: 'ElectrophotographicLaser',
  5: 'ElectrophotographicOther',
  6: 'ImpactMovingHeadDotMatrix9Pin',
  7: 'ImpactMovingHeadDotMatrix24Pin',
  8: 'ImpactMovingHeadDotMatrixOther',
  9: 'ImpactMovingHeadFullyFormed',
  10: 'ImpactBand',
  11: 'ImpactOther',
  12: 'InkjetAqueous',
  13: 'InkjetSolid',
  14: 'InkjetOther',
  15: 'Pen',
  16: 'ThermalTransfer',
  17: 'ThermalSensitive',
  18: 'ThermalDiffusion',
  19: 'ThermalOther',
  20: 'Electroerosion',
  21: 'Electrostatic',
  22: 'PhotographicMicrofiche',
  23: 'PhotographicImagesetter',
  24: 'PhotographicOther',
  25: 'IonDeposition',
  26: 'EBeam',
  27: 'Typesetter',
} as const;

export const MARKER_COLORANT_ROLE = { ...OPEN, 3: 'Process', 4: 'Spot' } as const;

export const MARKER_SUPPLY_CAPACITY_UNIT = {
  ...OPEN,
  3: 'TenThousandthsOfInches',
  4: 'Micrometers',
  7: 'Impressions',
  8: 'Sheets',
  11: 'Hours',
  12: 'ThousandthsOfOunces',
  13: 'TenthsOfGrams',
  14: 'HundredthsOfFluidOunces',
  15: 'TenthsOfMilliliters',
  16: 'Feet',
  17: 'Meters',
  18: 'Items',
  19: 'Percent',
} as const;

export const MARKER_SUPPLY_CLASS = {
  ...OPEN,
  3: 'SupplyThatIsConsumed',
  4: 'ReceptacleThatIsFilled',
} as const;

export const MARKER_SUPPLY_TYPE = {
  ...OPEN,
  3: 'Toner',
  4: 'WasteToner',
  5: 'Ink',
  6: 'InkCartridge',
  7: 'InkRibbon',
  8: 'WasteInk',
  9: 'Opc',
  10: 'Developer',
  11: 'FuserOil',
  12: 'SolidWax',
  13: 'RibbonWax',
  14: 'WasteWax',
  15: 'Fuser',
  16: 'CoronaWire',
  17: 'FuserOilWick',
  18: 'CleanerUnit',
  19: 'FuserCleaningPad',
  20: 'TransferUnit',
  21: 'TonerCartridge',
  22: 'FuserOiler',
  23: 'Water',
  24: 'WasteWater',
  25: 'GlueWaterAdditive',
  26: 'WastePaper',
  27: 'BindingSupply',
  28: 'BandingSupply',
  29: 'StitchingWire',
  30: 'ShrinkWrap',
  31: 'PaperWrap',
  32: 'Staples',
  33: 'Inserts',
  34: 'Covers',
} as const;

export const MEDIA_PATH_MAX_SPEED_UNIT = {
  ...OPEN,
  3: 'TenThousandthsOfInchesPerHour',
  4: 'MicrometersPerHour',
  5: 'CharactersPerHour',
  6: 'LinesPerHour',
  7: 'ImpressionsPerHour',
  8: 'SheetsPerHour',
  9: 'DotRowPerHour',
  16: 'FeetPerHour',
  17: 'MetersPerHour',
} as const;

export const MEDIA_PATH_TYPE = {
  ...OPEN,
  3: 'LongEdgeBindingDuplex',
  4: 'ShortEdgeBindingDuplex',
  5: 'Simplex',
} as const;

export const OUTPUT_TRAY_PAGE_DELIVERY_ORIENTATION = { ...OPEN, 3: 'FaceUp', 4: 'FaceDown' } as const;

export const OUTPUT_TRAY_STACKING_ORDER = { ...OPEN, 3: 'FirstToLast', 4: 'LastToFirst' } as const;

export const OUTPUT_TRAY_TYPE = {
  ...OPEN,
  3: 'RemovableBin',
  4: 'UnremovableBin',
  5: 'ContinuousRollDevice',
  6: 'MailBox',
  7: 'ContinuousFanFold',
} as const;
