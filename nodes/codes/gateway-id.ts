import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';

/** Tells this Node-RED from other gateways. A container keeps it with its data, as it does not keep its host name. */
export function gatewayId(folder: string): string {
  const file = join(folder, 'gateway-id');
  try {
    mkdirSync(folder, { recursive: true });
    if (!existsSync(file)) writeFileSync(file, randomUUID());
    return readFileSync(file, 'utf8').trim() || hostname();
  } catch {
    return hostname();
  }
}
