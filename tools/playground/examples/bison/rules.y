%token ATOM VARIABLE IF

%%

program : %empty | program clause ;

clause
    : term '.'
    | term IF terms '.'
    ;

terms : term | terms ',' term ;
term  : VARIABLE | ATOM | ATOM '(' terms ')' ;
