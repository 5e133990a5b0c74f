/** All that Node-RED loads at its start. The rest waits until a node is deployed or the editor asks. */
import type { Node, NodeAPI } from 'node-red';
import { followDeploys } from './deploys';
import type { DeviceNodeDescription, NodeModule, SavedNode } from './node-module';

export function nodeEntry(
  type: string,
  load: () => NodeModule,
  credentials?: DeviceNodeDescription['credentials'],
): (RED: NodeAPI) => void {
  return (RED) => {
    followDeploys(RED.events);
    function MarklineNode(this: Node, saved: SavedNode): void {
      RED.nodes.createNode(this, saved);
      load().start(this, saved, RED);
    }
    RED.nodes.registerType(type, MarklineNode, credentials && { credentials });
  };
}
