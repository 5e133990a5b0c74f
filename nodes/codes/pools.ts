import { configNode } from '../../src/actions/fields';
import type { CodePool } from '../../src/codes';
import { invalidInput } from '../../src/errors';

/** A `code-pool` config node, as the flow nodes see it. */
export interface DeployedPool {
  readonly id: string;
  readonly label: string;
  readonly isTest: boolean;
  /** Absent if the settings are wrong. */
  readonly pool?: CodePool;
  /** Throws if the settings are wrong. */
  readonly open: () => CodePool;
}

export const pools = new Map<string, DeployedPool>();

export const CODES_APPEARANCE = { color: '#b5d1a6', icon: 'markline-codes.svg' };
export const poolSetting = { pool: configNode('code-pool') };

export function poolOf(id: unknown): DeployedPool {
  const pool = typeof id === 'string' ? pools.get(id) : undefined;
  if (!pool) throw invalidInput("the node's pool is missing or disabled. Choose a pool in the node.");
  return pool;
}
