grammar Query;

options { caseInsensitive = true; }

query
    : 'select' columns+=ID (',' columns+=ID)*
      'from' table=ID ('where' test)? EOF
    ;

test
    : ID op=('=' | '<' | '>') value # Compare
    | 'not' test                    # Not
    | test 'and' test               # And
    | test 'or' test                # Or
    ;

value  : NUMBER | STRING ;

ID     : [a-z_]+ ;
NUMBER : [0-9]+ ;
STRING : '\'' .*? '\'' ;
SPACE  : [ \t\r\n]+ -> skip ;
