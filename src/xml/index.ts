export * from './base64';
export * from './element';
export * from './parse';
export * from './plain';
export * from './text';
export * from './write';
