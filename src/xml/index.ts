export * from './base64';
export * from './element';
export { XmlError } from './long-texts';
export * from './parse';
export * from './plain';
export * from './text';
export * from './write';
