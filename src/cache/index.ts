export type { CacheResource, CustomResource, ResourceChecker } from './cache-resource.js';
export { ConfigCache, type CacheWriteOptions, type ConfigCacheOptions } from './config-cache.js';
