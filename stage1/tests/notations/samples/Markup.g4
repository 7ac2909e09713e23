// A template language: text with expressions in braces.
grammar Markup;
options { caseInsensitive = true; language = Java; }
tokens { UNUSED }
@header { import java.util.*; }

page[int depth] returns [int[] sums] : statement* EOF ;
statement
    : 'print' values+=sum (',' values+=sum)* ';' { emit("}"); }  # Print
    | '<<' .*? '>>'                                             # Raw
    | 'skip' ~(';' | '<<')+ ';'                                 # Skip
    ;
sum : <assoc=right> sum '^' sum | '-' sum | sum '*' sum | sum '!' | sum '+' sum | NAME | TEXT ;

NAME    : LETTER (LETTER | [0-9])* ;
TEXT    : '"' ('\\"' | .)*? '"' ;
LONG    : '[[' .*? ']]' -> type(TEXT) ;
COMMENT : '(*' (COMMENT | .)*? '*)' -> channel(HIDDEN) ;
NOTE    : '#' ~'\n'* ('\n' | EOF) -> skip ;
SPACE   : [ \t\r\n]+ -> skip ;
fragment LETTER : [a-z\u00e0-\u00ff] | '_' ;
