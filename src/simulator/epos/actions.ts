/** What only a simulated Epson printer can do. */
export const eposActions = {};
