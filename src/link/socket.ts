import type { Socket } from 'node:net';
import type { Address } from './protocol';

export function formatAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/**
 * Ends a connection and discards what was not yet delivered. After a plain close the system keeps
 * sending, and a command already given up on would arrive when the cable is back.
 */
export function abort(socket: Socket): void {
  const isShuttingDown = socket.writableEnded && !socket.writableFinished && socket.writableLength === 0;
  if (socket.destroyed || socket.pending) socket.destroy();
  // The system refuses a reset in that moment.
  else if (isShuttingDown) socket.once('finish', () => abort(socket));
  else socket.resetAndDestroy();
}

/** Why a connection attempt failed, with the remedy. */
export function explainConnectError(error: Error, address: Address, refusedAdvice: string): string {
  const code = 'code' in error ? String(error.code) : error.message;
  if (code === 'ECONNREFUSED') return `${formatAddress(address)} refused the connection. ${refusedAdvice}`;
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') {
    return `the name ${address.host} could not be resolved. Check its spelling, or enter the IP address`;
  }
  return explainUnreachable(address, code);
}

export function explainUnreachable(address: Address, detail: string): string {
  return `${formatAddress(address)} cannot be reached (${detail}). Check the address, the cable and the power`;
}

export function explainSilence(address: Address): string {
  return `${formatAddress(address)} has stopped answering. Check the cable and the power`;
}

export function explainTlsError(error: Error, address: Address): string {
  const detail = 'reason' in error && typeof error.reason === 'string' ? error.reason : error.message;
  return (
    `no secure connection to ${formatAddress(address)} could be made (${detail}). ` +
    "Check that the port speaks TLS, and add the device's certificate to the TLS settings"
  );
}
