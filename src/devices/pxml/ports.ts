/** The factory settings. */
export const PXML_PORT = 3007;
export const PRINT_PORT = 9100;
export const DOWNLOAD_PORT = 3010;
