import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';

/**
 * Tells this Node-RED from other gateways. A container keeps it with its data, as it does not keep its host name.
 * Where the store is shared, a copy of the folder may run beside the original, and the file's inode tells them apart.
 */
export function gatewayId(folder: string, isStoreShared: boolean): string {
  const file = join(folder, 'gateway-id');
  try {
    mkdirSync(folder, { recursive: true });
    if (!existsSync(file)) writeFileSync(file, randomUUID());
    const id = readFileSync(file, 'utf8').trim() || hostname();
    return isStoreShared ? `${id}-${statSync(file, { bigint: true }).ino}` : id;
  } catch {
    return hostname();
  }
}
