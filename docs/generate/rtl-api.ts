/** The declarations behind rtl/index.ts. They are parsed but not type-checked, which is quick. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format } from 'prettier';
import ts from 'typescript';
import { fenced } from './markdown.ts';

const index = new URL('../../rtl/index.ts', import.meta.url);

const parse = (file: URL) =>
  ts.createSourceFile(
    fileURLToPath(file),
    readFileSync(file, 'utf8'),
    ts.ScriptTarget.Latest,
    true,
  );

const commentOf = (node: ts.Node) =>
  ts
    .getJSDocCommentsAndTags(node)
    .map((comment) => `${comment.getText()}\n`)
    .join('');

const isHidden = (node: ts.Declaration) =>
  node.getFullText().slice(0, node.getLeadingTriviaWidth()).includes('@internal') ||
  ts.getNameOfDeclaration(node)?.kind === ts.SyntaxKind.PrivateIdentifier ||
  (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0;

/** A node's text up to `end`, as a user would import it. */
const headOf = (node: ts.Node, end: number) =>
  node
    .getText()
    .slice(0, end - node.getStart())
    .replace(/^export /, '');

function declarationOf(node: ts.Declaration): string {
  return commentOf(node) + headOf(node, bodyOf(node)?.pos ?? node.end);
}

/** A class that is exported only as a type cannot be constructed. */
function classOf(node: ts.ClassDeclaration | ts.InterfaceDeclaration, isTypeOnly: boolean): string {
  const members: ts.Declaration[] = [...node.members];
  const shown = members
    .filter((member) => !implementsOverloads(member, members))
    .flatMap((member): ts.Declaration[] =>
      ts.isConstructorDeclaration(member) && isTypeOnly
        ? member.parameters.filter((each) => ts.isParameterPropertyDeclaration(each, member))
        : [member],
    )
    .filter((member) => !isHidden(member));
  const lines = [headOf(node, node.members.pos), ...shown.map(declarationOf), '}'];
  const bases = node
    .getSourceFile()
    .statements.filter(ts.isInterfaceDeclaration)
    .filter(({ name }) =>
      node.heritageClauses?.[0]?.types.some(({ expression }) => expression.getText() === name.text),
    );
  return [commentOf(node) + lines.join('\n'), ...bases.map((base) => classOf(base, true))].join(
    '\n\n',
  );
}

const bodyOf = (node: ts.Node) => (node as { body?: ts.Node }).body;

function implementsOverloads(node: ts.Declaration, siblings: ts.Declaration[]): boolean {
  const nameOf = (each: ts.Declaration) => ts.getNameOfDeclaration(each)?.getText();
  return (
    bodyOf(node) !== undefined &&
    siblings.some(
      (other) => other.kind === node.kind && nameOf(other) === nameOf(node) && !bodyOf(other),
    )
  );
}

function declarationsIn(file: URL, name: string, isTypeOnly: boolean): string[] {
  const found = parse(file).statements.filter(
    (statement): statement is ts.DeclarationStatement =>
      (statement as ts.DeclarationStatement).name?.text === name,
  );
  if (found.length === 0) throw new Error(`${fileURLToPath(file)} must declare ${name} itself`);
  return found
    .filter((node) => !implementsOverloads(node, found))
    .map((node) =>
      ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)
        ? classOf(node, isTypeOnly)
        : declarationOf(node),
    );
}

export async function rtlApiPage(): Promise<string[]> {
  // A line comment in the index heads the exports that follow it.
  const groups: { title: string; declarations: string[] }[] = [];
  for (const statement of parse(index).statements.filter(ts.isExportDeclaration)) {
    const [, title] = /^\/\/ (.*)/m.exec(statement.getFullText()) ?? [];
    if (title) groups.push({ title, declarations: [] });
    const file = new URL((statement.moduleSpecifier as ts.StringLiteral).text, index);
    for (const { name, isTypeOnly } of (statement.exportClause as ts.NamedExports).elements) {
      groups
        .at(-1)!
        .declarations.push(...declarationsIn(file, name.text, isTypeOnly || statement.isTypeOnly));
    }
  }
  const style = { parser: 'typescript', printWidth: 100, singleQuote: true };
  const sections = groups.map(async ({ title, declarations }) => [
    `## ${title}`,
    fenced('ts', await format(declarations.join('\n\n'), style)),
  ]);
  return [
    '# The RTL API',
    'Every export of `ridgeline/rtl`. [The RTL library](../rtl/building.md) explains them.',
    ...(await Promise.all(sections)).flat(),
  ];
}
