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
