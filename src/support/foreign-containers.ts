/** Another container, whose decorators Kiln knows but does not obey. */
export type ForeignContainer = 'NestJS' | 'Inversify' | 'tsyringe' | 'typedi';

/** By the package that declares the decorators. */
export const FOREIGN_CONTAINERS: ReadonlyMap<string | undefined, ForeignContainer> = new Map([
  ['@nestjs/common', 'NestJS'],
  ['inversify', 'Inversify'],
  ['@inversifyjs/core', 'Inversify'],
  ['tsyringe', 'tsyringe'],
  ['typedi', 'typedi'],
]);

/** Finds one of those packages in a path or in an import. */
export const NAMES_FOREIGN_CONTAINER = /['"\\/](?:@nestjs[\\/]common|inversify|tsyringe|typedi)['"\\/]/;

/** The container that a package with these dependencies is built on. */
export function foreignContainerAmong(dependencies: object): ForeignContainer | undefined {
  return FOREIGN_CONTAINERS.get(Object.keys(dependencies).find((name) => FOREIGN_CONTAINERS.has(name)));
}
