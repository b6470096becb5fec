from rulesengine.cli.main import main

main()
