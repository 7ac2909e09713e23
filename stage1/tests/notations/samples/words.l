%option noyywrap
%{
#define KEYWORD(name) { return T_##name; }
%}
%x TEXT NOTE
DIGIT [0-9]
%%
let           KEYWORD(LET)
[[:alpha:]]+  { yylval.text = strdup(yytext); return T_NAME; }
{DIGIT}+      |
0x[0-9a-f]{2} return T_NUM;
\"            BEGIN(TEXT);
<TEXT>{
  [^"\\]+     append(yytext);
  \\.         append(yytext + 1);
  \"          { BEGIN(INITIAL); return T_TEXT; }
}
"/*"          yy_push_state(NOTE);
<NOTE>"/*"    yy_push_state(NOTE);
<NOTE>"*/"    yy_pop_state();
"**"          return '^';
[-=+]         return *yytext;
%%
