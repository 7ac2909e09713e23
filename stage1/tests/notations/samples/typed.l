%x NOTE
%%
[0-9]+ "INT"
\+ '+'
--\[.*?\]|--.*?$ ;
<INITIAL,NOTE>/\* <+NOTE>;
<NOTE>\*/ <-NOTE>;
<NOTE>. ;
[ \t\n]+ ;
