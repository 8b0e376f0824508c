// Writes a program that uses every export as its release typed it. Comparing the declarations of
// two releases would not do: classes with private members never match, a method's parameters may
// narrow unnoticed, and so may an option vanish. Calls have none of these gaps.

import ts from 'typescript';
import { compileAgainstPackage } from '../declarations.ts';

type NamedType = ts.ClassDeclaration | ts.InterfaceDeclaration | ts.TypeAliasDeclaration;
/** Whether a program gives the library a value of the type, or gets one from it. */
type Flow = 'in' | 'out';

const isNamedType = (node: ts.Node): node is NamedType =>
  ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
const has = (node: ts.Declaration, flags: ts.ModifierFlags) =>
  (ts.getCombinedModifierFlags(node) & flags) !== 0;
const isPublic = (member: ts.NamedDeclaration) =>
  !has(member, ts.ModifierFlags.NonPublicAccessibilityModifier) &&
  !(member.name && ts.isPrivateIdentifier(member.name));
const angled = (parts: string[]) => (parts.length > 0 ? `<${parts.join(', ')}>` : '');
const namesOf = (parameters: readonly ts.TypeParameterDeclaration[] = []) =>
  angled(parameters.map(({ name }) => name.text));

export function programUsingExports(checkout: string): string {
  return new ProgramWriter(compileAgainstPackage(checkout)).write();
}

class ProgramWriter {
  readonly #checker: ts.TypeChecker;
  /** An exported name means whatever the package under test exports by it. */
  readonly #exports = new Map<ts.Symbol, { name: string; isValue: boolean }>();
  /** Other types are copied as they were released, under names of their own. */
  readonly #copies = new Map<NamedType, string>();
  readonly #flows = { in: new Set<ts.Node>(), out: new Set<ts.Node>() };

  constructor(private readonly shipped: ReturnType<typeof compileAgainstPackage>) {
    const checker = (this.#checker = shipped.program.getTypeChecker());
    for (const { namespace, path } of shipped.entries) {
      const module = checker.getSymbolAtLocation(shipped.program.getSourceFile(path)!)!;
      const values = checker.getTypeOfSymbol(module);
      for (const symbol of checker.getExportsOfModule(module)) {
        const isTypeOnly = symbol.declarations!.some(ts.isTypeOnlyExportDeclaration);
        this.#exports.set(this.#resolve(symbol), {
          name: `${namespace}.${symbol.name}`,
          isValue: !isTypeOnly && values.getProperty(symbol.name) !== undefined,
        });
      }
    }
    for (const { declarations = [] } of this.#exports.keys()) {
      for (const declaration of declarations.filter(shipped.isShipped)) {
        const isData = isNamedType(declaration) && !ts.isClassDeclaration(declaration);
        if (!isData) this.#follow(declaration, 'out');
      }
    }
  }

  write(): string {
    const uses = [...this.#exports].flatMap(([symbol, { name, isValue }]) => [
      ...(isValue ? this.#useValue(symbol, name) : []),
      ...(symbol.declarations ?? []).filter(isNamedType).flatMap((it) => this.#useType(it, name)),
    ]);
    const copies: string[] = [];
    // Printing one copy may add others, which this loop then reaches.
    for (const [declaration, name] of this.#copies) copies.push(this.#printCopy(declaration, name));
    return [
      '// Uses every export as this release typed it. It is recorded: never edit it.',
      "import type { z } from 'zod';",
      ...this.shipped.entries.map((it) => `import * as ${it.namespace} from '${it.specifier}';`),
      ...copies,
      ...uses.map((use) => `${use};`),
      '',
    ].join('\n');
  }

  #resolve(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.#checker.getAliasedSymbol(symbol) : symbol;
  }

  /** The shipped type that a node names, if it names one. */
  #referenceAt(node: ts.Node) {
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isExpressionWithTypeArguments(node) && node.expression;
    const found = name && this.#checker.getSymbolAtLocation(name);
    if (!found) return undefined;
    const symbol = this.#resolve(found);
    const declaration = symbol.declarations?.filter(this.shipped.isShipped).find(isNamedType);
    return declaration && { name, declaration, exported: this.#exports.get(symbol)?.name };
  }

  #follow(node: ts.Node, flow: Flow): void {
    if (ts.isClassElement(node) && !isPublic(node)) return;
    if (isNamedType(node)) {
      if (this.#flows[flow].has(node)) return;
      this.#flows[flow].add(node);
    }
    const named = this.#referenceAt(node)?.declaration;
    if (named && !ts.isClassDeclaration(named)) this.#follow(named, flow);
    const inner = ts.isParameter(node) === (flow === 'in') ? 'out' : 'in';
    node.forEachChild((child) => this.#follow(child, inner));
  }

  #print(node: ts.Node): string {
    const reference = this.#referenceAt(node);
    if (ts.isIndexedAccessTypeNode(node) || (reference && !reference.exported)) {
      // Such a list of words is often derived from a table, which need not be copied.
      const type = this.#checker.getTypeAtLocation(node);
      if (type.isUnion() && type.types.every((word) => word.isStringLiteral())) {
        return `(${type.types.map(({ value }) => JSON.stringify(value)).join(' | ')})`;
      }
    }
    const { text } = node.getSourceFile();
    let [printed, from] = ['', node.getStart()];
    node.forEachChild((child) => {
      printed += text.slice(from, child.getStart()).replace(/\/\*.*?\*\//gs, '');
      printed +=
        child === reference?.name
          ? (reference.exported ?? this.#copyOf(reference.declaration))
          : this.#print(child);
      from = child.end;
    });
    return printed + text.slice(from, node.end);
  }

  #copyOf(declaration: NamedType): string {
    const name = this.#copies.get(declaration) ?? `${declaration.name!.text}${this.#copies.size}`;
    this.#copies.set(declaration, name);
    return name;
  }

  #printCopy(declaration: NamedType, name: string): string {
    const head = name + this.#generics(declaration.typeParameters);
    if (ts.isTypeAliasDeclaration(declaration)) {
      return `type ${head} = ${this.#print(declaration.type)};`;
    }
    if (ts.isClassDeclaration(declaration)) throw new Error(`Export the class ${name} as a type`);
    const print = (nodes: readonly ts.Node[] = []) => nodes.map((it) => this.#print(it)).join(' ');
    return `interface ${head} ${print(declaration.heritageClauses)} { ${print(declaration.members)} }`;
  }

  #generics(parameters: readonly ts.TypeParameterDeclaration[] = []): string {
    return angled(parameters.map((parameter) => this.#print(parameter)));
  }

  #useValue(symbol: ts.Symbol, name: string): string[] {
    const declaration = symbol.valueDeclaration!;
    if (ts.isClassDeclaration(declaration)) {
      const members = declaration.members.filter(isPublic);
      const constructors = members.filter(ts.isConstructorDeclaration);
      const statics = members.filter((member) => has(member, ts.ModifierFlags.Static));
      return [
        `${name}.prototype`,
        ...(has(declaration, ts.ModifierFlags.Abstract) ? [] : constructors).flatMap((it) =>
          this.#calls(`new ${name}`, it),
        ),
        ...statics.flatMap((member) => this.#useMember(name, member)),
      ];
    }
    const signatures = this.#checker.getTypeOfSymbol(symbol).getCallSignatures();
    if (signatures.length > 0) {
      return signatures.flatMap((signature) => this.#calls(name, signature.getDeclaration()));
    }
    const type = ts.isVariableDeclaration(declaration) && declaration.type;
    return [type ? `(): ${this.#print(type)} => ${name}` : name];
  }

  #useType(declaration: NamedType, name: string): string[] {
    const { typeParameters = [] as const } = declaration;
    const [generics, type] = [this.#generics(typeParameters), name + namesOf(typeParameters)];
    const isAlias = ts.isTypeAliasDeclaration(declaration);
    const bare = typeParameters.length > 0 && typeParameters.every((it) => it.default);
    const named = bare ? [`(value: ${name}) => value`] : [];
    // What only the library makes may gain members, and a union that it takes may gain cases.
    if (this.#flows.in.has(declaration) && (isAlias || !this.#flows.out.has(declaration))) {
      const released = this.#copyOf(declaration) + namesOf(typeParameters);
      const value = this.#spellOut('value', this.#checker.getTypeAtLocation(declaration));
      return [...named, `${generics}(value: ${released}): ${type} => (${value})`];
    }
    const readAs = (node: ts.Node) => `${generics}(self: ${type}): ${this.#print(node)} => self`;
    if (isAlias) return [...named, readAs(declaration.type)];
    const members: readonly ts.NamedDeclaration[] = declaration.members;
    return [
      ...named,
      ...(declaration.heritageClauses ?? []).flatMap(({ types }) => types.map(readAs)),
      ...members
        .filter((it) => it.name && isPublic(it) && !has(it, ts.ModifierFlags.Static))
        .flatMap((member) => this.#useMember('self', member))
        .map((use) => `${generics}(self: ${type}) => ${use}`),
    ];
  }

  #useMember(owner: string, member: ts.NamedDeclaration): string[] {
    const name = member.name!.getText();
    const access = name.startsWith('[') ? owner + name : `${owner}.${name}`;
    if (ts.isMethodDeclaration(member) || ts.isMethodSignature(member)) {
      return this.#calls(access, member);
    }
    if (ts.isSetAccessor(member)) return [];
    const { type, initializer, questionToken } = member as ts.PropertyDeclaration;
    const printed = this.#print((type ?? initializer)!);
    return [`(): ${questionToken ? `(${printed}) | undefined` : printed} => ${access}`];
  }

  /** One call with every argument, and one with only those that are required. */
  #calls(callee: string, signature: ts.SignatureDeclaration): string[] {
    const { parameters: all, parent, type } = signature;
    const { typeParameters } = ts.isConstructorDeclaration(signature)
      ? (parent as ts.ClassDeclaration)
      : signature;
    const required = all.filter((parameter) => !parameter.questionToken);
    return (required.length < all.length ? [required, all] : [all]).map((chosen) => {
      const parameters = chosen.map((parameter, index) => {
        const name = ts.isIdentifier(parameter.name) ? parameter.name.text : `argument${index}`;
        const rest = parameter.dotDotDotToken ? '...' : '';
        return {
          declared: `${rest}${name}: ${this.#print(parameter.type!)}`,
          passed: rest + this.#spellOut(name, this.#checker.getTypeAtLocation(parameter.type!)),
        };
      });
      const list = (part: 'declared' | 'passed') => parameters.map((it) => it[part]).join(', ');
      const returns = type ? `: ${this.#print(type)}` : '';
      // A function that gave nothing may come to give something.
      const call = `${returns === ': void' ? 'void ' : ''}${callee}${namesOf(typeParameters)}`;
      return `${this.#generics(typeParameters)}(${list('declared')})${returns} => ${call}(${list('passed')})`;
    });
  }

  /** Options as an object literal, which the compiler refuses if one of its keys is unknown. */
  #spellOut(value: string, whole: ts.Type): string {
    const type = whole.getNonNullableType();
    const keys = type.getProperties();
    const isOptions =
      type.flags & ts.TypeFlags.Object &&
      keys.length > 0 &&
      keys.every(({ declarations }) => declarations?.every(this.shipped.isShipped)) &&
      !type.getSymbol()?.declarations?.some((it) => this.#flows.out.has(it));
    if (!isOptions) return value;
    const entries = keys.map(
      (key) =>
        `${key.name}: ${this.#spellOut(`${value}.${key.name}`, this.#checker.getTypeOfSymbol(key))}`,
    );
    return `${type === whole ? '' : `${value} && `}{ ${entries.join(', ')} }`;
  }
}
