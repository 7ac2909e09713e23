%%
":-"            return IF;
[a-z][a-z_]*    return ATOM;
[A-Z][a-z_]*    return VARIABLE;
[(),.]          return yytext[0];
[ \t\r\n]+      ;
