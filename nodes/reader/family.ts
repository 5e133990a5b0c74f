/** What every reader flow node has in common. */
export const READER_FAMILY = {
  appearance: { color: '#a6cfd1', icon: 'markline-reader.svg' },
  deviceTypes: ['code-reader'],
};
