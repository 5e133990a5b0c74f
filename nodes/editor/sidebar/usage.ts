/** Whether a node on the tab that is shown uses this config node, itself or through another, as a queue's printer is used. */
export function isOnActiveTab(id: string, seen = new Set<string>()): boolean {
  if (seen.has(id)) return false;
  seen.add(id);
  const config = RED.nodes.node(id);
  const tab = RED.workspaces.active();
  // A flow node has no users.
  const users = config && 'users' in config ? config.users : [];
  return config?.z === tab || users.some((user) => isOnActiveTab(user.id, seen));
}
