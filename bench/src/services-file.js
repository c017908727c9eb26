// Prints Kiln's services files. A definition is { id, class?, needs?, ...other keys with a scalar value }.

export function yamlServices(definitions, levels = []) {
  const lines = definitions.flatMap(({ id, needs = [], ...keys }) => [
    `  '${id}':`,
    ...Object.entries(keys).map(([key, value]) => `    ${key}: ${value}`),
    ...(needs.length > 0 ? [`    arguments: [${needs.map((need) => `'@${need}'`).join(', ')}]`] : []),
  ]);
  return [...(levels.length > 0 ? [`scopes: [${levels.join(', ')}]`] : []), 'services:', ...lines, ''].join('\n');
}

export function xmlServices(definitions) {
  const lines = definitions.flatMap(({ needs = [], ...attributes }) => [
    `    <service ${Object.entries(attributes)
      .map(([name, value]) => `${name}="${value}"`)
      .join(' ')}>`,
    ...needs.map((need) => `      <argument type="service" id="${need}"/>`),
    '    </service>',
  ]);
  const head = ['<?xml version="1.0" encoding="UTF-8"?>', '<container xmlns="urn:kiln:services">', '  <services>'];
  return [...head, ...lines, '  </services>', '</container>', ''].join('\n');
}
