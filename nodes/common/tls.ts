import type { ConnectionOptions } from 'node:tls';
import type { NodeAPI } from 'node-red';
import { invalidInput } from '../../src/errors';

interface TlsConfigNode {
  readonly valid?: boolean;
  addTLSOptions(options: ConnectionOptions): ConnectionOptions;
}

function isTlsConfig(node: unknown): node is TlsConfigNode {
  return typeof node === 'object' && node !== null && 'addTLSOptions' in node;
}

/** Those of Node-RED's own TLS config node. */
export function tlsOptionsOf(RED: NodeAPI, id: string): ConnectionOptions {
  const node: unknown = RED.nodes.getNode(id);
  if (!isTlsConfig(node) || node.valid === false) {
    throw invalidInput(
      'its TLS configuration is missing, not yet deployed, or cannot be read. Deploy it, or check its files.',
    );
  }
  const options = node.addTLSOptions({});
  // Only a cleared box turns the check off; a configuration without the field leaves it on.
  return { ...options, rejectUnauthorized: options.rejectUnauthorized !== false };
}
