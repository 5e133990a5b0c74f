export const REAPI_PORT = 22171;
export const FTP_PORT = 21;

/** The versions that the vendor's library knows, oldest first. There is no 3.7. */
export const VERSIONS = [
  ...['1.6', '1.7', '1.8', '2.0', '2.1'],
  ...['3.0', '3.1', '3.2', '3.3', '3.4', '3.5', '3.6', '3.8', '3.9'],
];

export function highestCommonVersion(offered: readonly string[]): string | undefined {
  return VERSIONS.findLast((version) => offered.includes(version));
}

export function isAtLeast(version: string, needed: string): boolean {
  return VERSIONS.indexOf(version) >= VERSIONS.indexOf(needed);
}

const COMMANDS_BY_VERSION = {
  '1.8': [
    ...['STARTPURGE', 'SETLABELOBJECT', 'GETIOCONFIGURATION', 'SETIOCONFIGURATION'],
    ...['GETCARTRIDGES', 'GETCARTRIDGEPARAMETER', 'SETCARTRIDGEPARAMETER'],
  ],
  '3.2': ['GETLABELCONTENT', 'GETLABELOBJECT', 'LISTDIRECTORY'],
  '3.3': [
    ...['GETNOPRINTBUFFERMODE', 'SETNOPRINTBUFFERMODE', 'CONFIRMPRINTREJECT'],
    ...['GETPRODUCTSENSORLEVEL', 'GETIOINPUTLEVEL', 'GETIOOUTPUTLEVEL', 'SETIOOUTPUTLEVEL'],
  ],
  '3.5': ['ADDLABELCONTENT', 'GETCONTENTBUFFERCONTROL', 'SETCONTENTBUFFERCONTROL', 'GETPRODUCTIONDATA'],
  // The manual's history has it from 3.6, though its chapter names firmware 3.90.
  '3.6': ['TRIGGERGENERICEVENT'],
  '3.9': ['SETJOBANDDATA'],
};

/** The first version that has a command. The manual names firmware, whose 3.50 speaks REA-PI 3.5. */
export const COMMAND_SINCE: ReadonlyMap<string, string> = new Map(
  Object.entries(COMMANDS_BY_VERSION).flatMap(([version, names]) => names.map((name) => [name, version])),
);

export const DEVICE_FAMILIES = ['HR', 'Laser', 'DOD', 'SC', 'GK', 'UP'] as const;
export type DeviceFamily = (typeof DEVICE_FAMILIES)[number];
