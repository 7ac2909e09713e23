(server name: (ID) @server port: (NUMBER) @port)
